# Built everywhere, so that it is linted. Only Clang can link it.
add_library(fuzz_targets OBJECT lab.cpp targets.cpp)
target_link_libraries(fuzz_targets PUBLIC quintet_api sync_store PkgConfig::sim_files spdlog::spdlog)

if(QUINTET_SANITIZE MATCHES fuzzer)
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE fuzz_targets sync_store -fsanitize=fuzzer)
endif()
