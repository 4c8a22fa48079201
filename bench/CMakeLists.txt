add_executable(milenage_bench milenage_bench.cpp aes_limit.cpp)
target_link_libraries(milenage_bench PRIVATE quintet_milenage OpenSSL::Crypto PkgConfig::osmogsm
                                             benchmark::benchmark)

add_executable(login_load login_load.cpp)
target_link_libraries(login_load PRIVATE auc_digest Boost::headers)

add_executable(paced_load paced_load.cpp)
target_link_libraries(paced_load PRIVATE Boost::headers OpenSSL::SSL fmt::fmt)

add_executable(peer_load peer_load.cpp)
target_link_libraries(peer_load PRIVATE api_diameter_apps api_gsup_codec Boost::headers PkgConfig::osmogsm)
