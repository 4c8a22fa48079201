find_package(tl-expected REQUIRED)
pkg_check_modules(nettle REQUIRED IMPORTED_TARGET GLOBAL nettle)

quintet_layer(auc aka.cpp algorithms/tuak.cpp base64.cpp card.cpp claim.cpp client.cpp
              client_registry.cpp hex.cpp ims_identity.cpp imsi.cpp kdf.cpp key.cpp mobility.cpp
              plmn.cpp service_profile.cpp text.cpp timeline.cpp whereabouts.cpp
              provisioning.cpp random.cpp rate_limiter.cpp sha256.cpp sha256_lanes.cpp sqn.cpp
              vector_maker.cpp vector_service.cpp
              diagnosis/diagnosis.cpp diagnosis/suspects.cpp
              digest/algorithm.cpp digest/answer.cpp digest/challenge_table.cpp digest/client.cpp
              digest/hash.cpp digest/header.cpp digest/service.cpp digest/terms.cpp
              digest/verification.cpp)
target_link_libraries(quintet_auc PUBLIC quintet_milenage tl::expected fmt::fmt
                                  PRIVATE Boost::headers OpenSSL::Crypto PkgConfig::nettle spdlog::spdlog)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  set_source_files_properties(sha256_lanes.cpp PROPERTIES COMPILE_DEFINITIONS QUINTET_X86_KERNELS)
  target_sources(quintet_auc PRIVATE sha256_x86/eights.cpp sha256_x86/pairs.cpp)
endif()
