quintet_layer(support card.cpp osmocom.cpp property.cpp published.cpp)
target_compile_definitions(quintet_support PRIVATE REFERENCE_DIR="${QUINTET_REFERENCE_DIR}")
target_link_libraries(quintet_support PUBLIC quintet_auc GTest::gmock GTest::gtest_main rapidcheck
                                      PRIVATE Boost::json PkgConfig::osmogsm)

pkg_check_modules(gsup_client IMPORTED_TARGET libosmo-gsup-client libosmogsm libosmocore talloc)
if(gsup_client_FOUND)
  add_executable(gsup_client gsup_client.cpp)
  target_link_libraries(gsup_client PRIVATE PkgConfig::gsup_client fmt::fmt)
endif()
