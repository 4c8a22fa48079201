# Built everywhere, so that it is linted. Only Clang can link it.
add_library(fuzz_targets OBJECT targets.cpp)
target_link_libraries(fuzz_targets PUBLIC harness auc_diagnosis api_log api_sip PkgConfig::sim_files)

if(QUINTET_SANITIZE MATCHES fuzzer)
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE fuzz_targets -fsanitize=fuzzer)
endif()
