include(GoogleTest)
add_compile_options(-O1)  # builds sooner; the code under test keeps its own level

set(QUINTET_REFERENCE_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "A folder whose vectors/ has the published test sets. Without it their tests skip.")

add_subdirectory(support)

# Makes <name>_test of the files in `folder`, which is <layer> or <layer>/<name>.
function(quintet_test folder)
  string(REGEX MATCH "^[a-z]+" layer ${folder})
  string(REGEX MATCH "[a-z]+$" name ${folder})
  list(TRANSFORM ARGN PREPEND ${folder}/)
  add_executable(${name}_test ${ARGN})
  target_link_libraries(${name}_test PRIVATE quintet_${layer} quintet_support)
  gtest_discover_tests(${name}_test TEST_PREFIX ${name}. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
                       PROPERTIES TIMEOUT 300)
endfunction()

quintet_test(milenage dispatch_test.cpp kernel_test.cpp published_test.cpp)
quintet_test(auc algorithms_test.cpp challenge_table_test.cpp client_registry_test.cpp
             digest_test.cpp kdf_test.cpp provisioning_test.cpp rate_limiter_test.cpp
             sha256_lanes_test.cpp sqn_test.cpp text_test.cpp)
target_link_libraries(auc_test PRIVATE OpenSSL::Crypto)
add_library(sync_store OBJECT storage/sync_store.cpp)
target_link_libraries(sync_store PUBLIC quintet_storage quintet_support)
quintet_test(storage contract_test.cpp row_map_test.cpp sealing_test.cpp)
target_link_libraries(storage_test PRIVATE sync_store)
quintet_test(storage/recovery crash_test.cpp damage_test.cpp faulty_disk.cpp sweep_test.cpp
             system_calls.cpp workload.cpp)
target_link_libraries(recovery_test PRIVATE sync_store)
quintet_test(api request_parser_test.cpp sctp_test.cpp turn_timer_test.cpp)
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
if(ARM_COMPILER)
  add_test(NAME milenage.BuildsForArm COMMAND ${CMAKE_CTEST_COMMAND}
           --build-and-test ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/arm
           --build-generator ${CMAKE_GENERATOR}
           --build-options -DQUINTET_SERVER=OFF -DCMAKE_SYSTEM_NAME=Linux
                           -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_CXX_COMPILER=${ARM_COMPILER}
                           -DOPENSSL_INCLUDE_DIR=${OPENSSL_INCLUDE_DIR}
                           -DOPENSSL_CRYPTO_LIBRARY=${OPENSSL_CRYPTO_LIBRARY}
                           "-DCMAKE_CXX_FLAGS=-idirafter /usr/include/${CMAKE_LIBRARY_ARCHITECTURE}")
endif()
