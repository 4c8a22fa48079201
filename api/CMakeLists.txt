find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
# Its CMake package would also want civetweb and curl.
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET GLOBAL prometheus-cpp-core)

pkg_check_modules(systemd REQUIRED IMPORTED_TARGET GLOBAL libsystemd)
include(embedded.cmake)

quintet_layer(api ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp
  cli/arguments.cpp cli/backup_command.cpp cli/calc_command.cpp cli/card_command.cpp
  cli/card_file.cpp cli/client_command.cpp cli/command_line.cpp cli/config_file.cpp
  cli/diagnose_command.cpp cli/export_command.cpp cli/import_command.cpp cli/installed.cpp
  cli/manual.cpp cli/output.cpp cli/remote.cpp cli/serve_command.cpp cli/service_flags.cpp
  cli/sim_flags.cpp cli/store_commands.cpp cli/subscriber_command.cpp cli/timeline_command.cpp
  cli/trace_flags.cpp cli/vectors_command.cpp
  diameter/call.cpp diameter/cx.cpp diameter/header.cpp diameter/protocol.cpp diameter/reader.cpp
  diameter/s6a.cpp diameter/subscription_data.cpp diameter/user_data.cpp
  eap/gateway.cpp
  gsup/hlr.cpp gsup/protocol.cpp
  http/client.cpp http/request_parser.cpp http/response_writer.cpp http/session.cpp
  log/log.cpp
  net/connection.cpp net/connection_table.cpp net/datagram_socket.cpp net/endpoint.cpp
  net/network.cpp net/sctp.cpp net/tls.cpp
  peers/directory.cpp peers/session.cpp peers/vector_queue.cpp
  rest/call.cpp rest/client_routes.cpp rest/digest_routes.cpp rest/file_routes.cpp
  rest/gathering.cpp rest/import_options.cpp rest/json_body.cpp rest/metrics.cpp rest/problem.cpp
  rest/query.cpp rest/router.cpp rest/service_routes.cpp rest/subscriber_json.cpp
  rest/subscriber_routes.cpp rest/timeline_routes.cpp rest/vector_json.cpp rest/vector_request.cpp
  rest/vector_routes.cpp rest/verdict_json.cpp
  server/demo.cpp server/hss.cpp server/process.cpp server/server.cpp
  sip/registration.cpp sip/response.cpp)
target_link_libraries(quintet_api
  PUBLIC quintet_storage Boost::json
  PRIVATE Boost::url CLI11::CLI11 OpenSSL::SSL PkgConfig::prometheus PkgConfig::sim_files
          PkgConfig::systemd simdjson::simdjson spdlog::spdlog Threads::Threads
          tomlplusplus::tomlplusplus)

add_executable(quintet cli/main.cpp)
target_link_libraries(quintet PRIVATE quintet_api)
set_target_properties(quintet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
