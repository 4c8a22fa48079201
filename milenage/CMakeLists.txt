add_library(quintet_milenage STATIC aes.cpp gsm.cpp kernel.cpp kernels/catalogue.cpp
                                    kernels/portable.cpp reference.cpp types.cpp)
quintet_expose(quintet_milenage ${CMAKE_CURRENT_SOURCE_DIR} milenage)
target_link_libraries(quintet_milenage PRIVATE OpenSSL::Crypto)

# The build targets baseline x86-64. Only these three files may use wider instructions.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  target_compile_definitions(quintet_milenage PRIVATE QUINTET_X86_KERNELS)
  target_sources(quintet_milenage PRIVATE kernels/aesni.cpp kernels/vaes256.cpp kernels/vaes512.cpp)
  set_source_files_properties(kernels/aesni.cpp PROPERTIES COMPILE_OPTIONS "-maes;-mssse3")
  set_source_files_properties(kernels/vaes256.cpp PROPERTIES COMPILE_OPTIONS "-mvaes;-mavx2")
  set_source_files_properties(kernels/vaes512.cpp PROPERTIES COMPILE_OPTIONS
                              "-mvaes;-mavx512f;-mavx512bw;-mavx512vl")
endif()

# For other programs: find_package(milenage), and link milenage::milenage.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/milenage)
set_target_properties(quintet_milenage PROPERTIES EXPORT_NAME milenage OUTPUT_NAME milenage
                                                  POSITION_INDEPENDENT_CODE ON)
target_compile_features(quintet_milenage PUBLIC cxx_std_20)
write_basic_package_version_file(milenage-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS quintet_milenage EXPORT milenage COMPONENT library
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES gsm.hpp kernel.hpp types.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/milenage
        COMPONENT library)
install(EXPORT milenage NAMESPACE milenage:: FILE milenage-targets.cmake DESTINATION ${package_dir}
        COMPONENT library)
install(FILES milenage-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/milenage-config-version.cmake
        DESTINATION ${package_dir} COMPONENT library)
