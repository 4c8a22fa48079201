find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
# Its CMake package would also want civetweb and curl.
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET GLOBAL prometheus-cpp-core)
pkg_check_modules(nghttp2 REQUIRED IMPORTED_TARGET GLOBAL libnghttp2>=1.50)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET GLOBAL libsystemd)

# Each module may use only those above it.
include(embedded/embedded.cmake)
quintet_module(log COLD PUBLIC auc_history PRIVATE Boost::json simdjson::simdjson spdlog::spdlog)

# Transport. It moves bytes, and knows nothing of SIMs.
quintet_module(net PUBLIC auc_base Boost::headers OpenSSL::SSL PRIVATE Threads::Threads)
quintet_module(http PUBLIC api_net PRIVATE PkgConfig::nghttp2)
quintet_module(http_client COLD PUBLIC api_net PRIVATE api_http Boost::url PkgConfig::nghttp2)
quintet_module(sip COLD PUBLIC api_http_client PRIVATE auc_crypto)

# Protocols. Each one decodes, calls a service and encodes. None of them can include a store.
quintet_module(wire PUBLIC auc_base)
quintet_module(peers PUBLIC api_net auc_services)
quintet_module(diameter/codec PUBLIC api_wire auc_identity PRIVATE simdjson::simdjson)
quintet_module(diameter/base PUBLIC api_diameter_codec api_peers)
quintet_module(diameter/apps PUBLIC api_diameter_base PRIVATE PkgConfig::pugixml)
quintet_module(gsup/codec PUBLIC api_wire auc_base)
quintet_module(gsup/hlr PUBLIC api_gsup_codec api_peers)
quintet_module(eap PUBLIC api_peers)
quintet_module(rest/codec HOT PUBLIC api_http auc_vectors storage_sim_files
               PRIVATE api_wire Boost::url)
quintet_module(rest/router PUBLIC api_peers api_rest_codec storage_backup)
quintet_module(rest/routes PUBLIC api_rest_router PRIVATE api_embedded PkgConfig::prometheus)
quintet_module(sbi PUBLIC api_http_client api_peers api_rest_codec)

# The server wires the protocols to a store.
quintet_module(server COLD
  PUBLIC api_diameter_apps api_eap api_http api_log api_sbi storage_postgres
  PRIVATE api_embedded api_gsup_hlr api_rest_routes storage_rocks PkgConfig::systemd)

# The load tool stands at the other end of those protocols.
quintet_module(load PUBLIC api_net auc_subscriber
               PRIVATE api_diameter_apps api_gsup_codec api_http_client api_sip auc_vectors
                       Boost::json simdjson::simdjson)

# The command line.
quintet_module(cli/parser COLD PUBLIC auc_base
               PRIVATE api_embedded storage_base CLI11::CLI11 tomlplusplus::tomlplusplus)
quintet_module(cli/flags COLD PUBLIC api_cli_parser api_rest_codec storage_postgres)
quintet_module(cli/io COLD PUBLIC api_cli_flags api_http_client)
quintet_module(cli/commands COLD PUBLIC api_cli_io
               PRIVATE api_load api_log api_server api_sip auc_diagnosis storage_rocks)

add_executable(quintet cli/main.cpp)
quintet_unity(quintet 1)
target_link_libraries(quintet PRIVATE api_cli_commands api_server)
set_target_properties(quintet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
