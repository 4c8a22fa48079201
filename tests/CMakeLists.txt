include(GoogleTest)
add_compile_options(-O1)  # builds sooner; the code under test keeps its own level

set(QUINTET_REFERENCE_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "A folder whose vectors/ has the published test sets. Without it their tests skip.")

add_subdirectory(support)
add_subdirectory(harness)

# quintet_test(<folder> [SLOW] LINK <library>...)
# Makes a program of the files in `folder`. `./dev test --quick` leaves out a SLOW one.
function(quintet_test folder)
  cmake_parse_arguments(PARSE_ARGV 1 "" SLOW "" LINK)
  cmake_path(GET folder FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name}_test ${sources})
  quintet_unity(${name}_test 1)
  target_link_libraries(${name}_test PRIVATE support ${_LINK})
  if(_SLOW)
    set(label slow)
  else()
    set(label quick)
    add_dependencies(quick_tests ${name}_test)
  endif()
  gtest_discover_tests(${name}_test TEST_PREFIX ${name}. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
                       PROPERTIES TIMEOUT 300 LABELS ${label})
endfunction()

add_custom_target(quick_tests DEPENDS quintet)
quintet_test(milenage)
quintet_test(auc LINK auc_vectors OpenSSL::Crypto)
quintet_test(services LINK harness)
quintet_test(storage LINK harness)
add_test(NAME storage.StoreContract.InMemory COMMAND storage_test --gtest_filter=StoreContract.*)
set_tests_properties(storage.StoreContract.InMemory PROPERTIES ENVIRONMENT STORE_IN_MEMORY=1)
quintet_test(storage/recovery SLOW LINK harness)
# It replaces functions of libc, whose declarations the other files' headers would bring in.
set_source_files_properties(storage/recovery/system_calls.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
quintet_test(api LINK harness)
add_subdirectory(fuzz)

# On CPUs that lack the wider instructions, as QEMU emulates them.
find_program(QEMU qemu-x86_64)
if(QEMU AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  foreach(cpu qemu64 Westmere)
    add_test(NAME milenage.OnCpu.${cpu}
             COMMAND ${QEMU} -cpu ${cpu} $<TARGET_FILE:milenage_test> --gtest_filter=-*Traced*)
    add_test(NAME auc.OnCpu.${cpu}
             COMMAND ${QEMU} -cpu ${cpu} $<TARGET_FILE:auc_test> --gtest_filter=Kdf.*)
  endforeach()
  add_test(NAME auc.OnCpu.Haswell
           COMMAND ${QEMU} -cpu Haswell $<TARGET_FILE:auc_test> --gtest_filter=Kdf.*)
endif()

# The library alone, which needs no other package for ARM. OpenSSL's headers are the host's.
find_program(ARM_COMPILER aarch64-linux-gnu-g++)
if(ARM_COMPILER AND NOT CMAKE_CROSSCOMPILING)
  add_test(NAME milenage.BuildsForArm COMMAND ${CMAKE_CTEST_COMMAND}
           --build-and-test ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/arm
           --build-generator ${CMAKE_GENERATOR}
           --build-options -DQUINTET_SERVER=OFF -DCMAKE_SYSTEM_NAME=Linux
                           -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_CXX_COMPILER=${ARM_COMPILER}
                           -DOPENSSL_INCLUDE_DIR=${OPENSSL_INCLUDE_DIR}
                           -DOPENSSL_CRYPTO_LIBRARY=${OPENSSL_CRYPTO_LIBRARY}
                           "-DCMAKE_CXX_FLAGS=-idirafter /usr/include/${CMAKE_LIBRARY_ARCHITECTURE}")
endif()
