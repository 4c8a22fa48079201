# `cmake --install` takes the program and the library. The Debian package takes the program and the
# service.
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
install(DIRECTORY freediameter hostapd kamailio monitoring nginx open5gs osmocom sipp
        DESTINATION ${docs}/deploy COMPONENT program)

set(service COMPONENT service EXCLUDE_FROM_ALL)
install(FILES debian/quintet.service DESTINATION /lib/systemd/system ${service})
install(FILES debian/quintet.toml DESTINATION /etc/quintet ${service})
install(FILES debian/copyright ${made}/changelog.gz DESTINATION ${docs} ${service})

set(CPACK_GENERATOR DEB)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};quintet;program;/" "${PROJECT_BINARY_DIR};quintet;service;/")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "Quintet maintainers <quintet@example.org>" CACHE STRING "Who makes the package")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "authentication vector server and lab HSS for SIM cards")
set(CPACK_PACKAGE_DESCRIPTION "Quintet keeps each SIM's keys and counter, and hands out authentication
vectors over REST, Nudm, Diameter, GSUP and hostapd's socket. It does HTTP
Digest AKA, and has a web console.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS adduser)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles postinst postrm prerm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/debian/)
include(CPack)

if(NOT PACKAGE_DATE)
  string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
  set(PACKAGE_DATE ${now} CACHE INTERNAL "")
endif()
configure_file(debian/changelog.in changelog @ONLY)
