find_package(tl-expected REQUIRED)

quintet_layer(auc claim.cpp client.cpp client_registry.cpp hex.cpp ims_identity.cpp imsi.cpp kdf.cpp
              plmn.cpp provisioning.cpp random.cpp rate_limiter.cpp sha256.cpp sqn.cpp
              vector_maker.cpp vector_service.cpp)
target_link_libraries(quintet_auc PUBLIC quintet_milenage tl::expected fmt::fmt
                                  PRIVATE OpenSSL::Crypto spdlog::spdlog)
