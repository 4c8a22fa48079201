add_executable(milenage_bench milenage_bench.cpp aes_limit.cpp)
target_link_libraries(milenage_bench PRIVATE quintet_milenage OpenSSL::Crypto PkgConfig::osmogsm
                                             benchmark::benchmark)

add_executable(flood_load flood_load.cpp)
target_link_libraries(flood_load PRIVATE auc_base Boost::headers OpenSSL::SSL fmt::fmt)

add_executable(in_process in_process.cpp)
quintet_unity(in_process 1)
target_link_libraries(in_process PRIVATE harness)
