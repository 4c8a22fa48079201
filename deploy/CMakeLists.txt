# `cmake --install` takes the program and the library. portable/package.py takes the program,
# and for the Debian package the service too.
set(docs ${CMAKE_INSTALL_DATADIR}/doc/quintet)
set(made ${CMAKE_CURRENT_BINARY_DIR})

add_custom_command(OUTPUT quintet.1.gz quintet.bash changelog.gz
  COMMAND quintet manual > quintet.1
  COMMAND quintet completion > quintet.bash
  COMMAND gzip -9nf quintet.1
  COMMAND gzip -9nc changelog > changelog.gz
  DEPENDS quintet ${made}/changelog)
add_custom_target(manual ALL DEPENDS quintet.1.gz)

install(TARGETS quintet COMPONENT program)
install(FILES ${made}/quintet.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES ${made}/quintet.bash RENAME quintet
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT program)
install(FILES ../README.md DESTINATION ${docs} COMPONENT program)
install(DIRECTORY ../docs DESTINATION ${docs} COMPONENT program)
install(DIRECTORY caddy freediameter hostapd kamailio monitoring nginx open5gs osmocom python sipp traefik
        DESTINATION ${docs}/deploy COMPONENT program)

set(service COMPONENT service EXCLUDE_FROM_ALL)
install(FILES debian/quintet.service DESTINATION lib/systemd/system ${service})
install(FILES debian/quintet.toml DESTINATION /etc/quintet ${service})
install(FILES debian/lintian-overrides RENAME quintet
        DESTINATION ${CMAKE_INSTALL_DATADIR}/lintian/overrides ${service})
install(FILES debian/copyright ${made}/changelog.gz DESTINATION ${docs} ${service})

# It takes little from the C++ library, and no sanitizer can be linked statically.
if(NOT QUINTET_SANITIZE)
  add_executable(launcher portable/launcher.cpp)
  target_link_options(launcher PRIVATE -static -s)
endif()

set(QUINTET_MAINTAINER "Quintet maintainers <quintet@example.org>" CACHE STRING "Who makes the package")
configure_file(debian/control.in control @ONLY)
if(NOT PACKAGE_DATE)
  string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
  set(PACKAGE_DATE ${now} CACHE INTERNAL "")
endif()
configure_file(debian/changelog.in changelog @ONLY)
