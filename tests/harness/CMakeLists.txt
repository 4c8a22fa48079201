add_library(harness STATIC memory_server.cpp sync_store.cpp test_services.cpp)
quintet_expose(harness ${CMAKE_CURRENT_SOURCE_DIR} harness)
quintet_unity(harness 1)
target_link_libraries(harness PUBLIC api_gsup_hlr api_rest_routes api_server storage_rocks support)
