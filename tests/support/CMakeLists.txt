add_library(support STATIC card.cpp osmocom.cpp property.cpp published.cpp)
quintet_expose(support ${CMAKE_CURRENT_SOURCE_DIR} support)
quintet_unity(support 1)
target_compile_definitions(support PRIVATE REFERENCE_DIR="${QUINTET_REFERENCE_DIR}")
target_link_libraries(support PUBLIC auc_subscriber GTest::gmock GTest::gtest_main rapidcheck
                                      PRIVATE Boost::json PkgConfig::osmogsm)

pkg_check_modules(gsup_client IMPORTED_TARGET libosmo-gsup-client libosmogsm libosmocore talloc)
if(gsup_client_FOUND)
  add_executable(gsup_client gsup_client.cpp)
  target_link_libraries(gsup_client PRIVATE PkgConfig::gsup_client fmt::fmt)
endif()

add_library(sctp_as_tcp MODULE sctp_as_tcp.cpp)
