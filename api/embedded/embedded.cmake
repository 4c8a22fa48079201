# Writes embedded.cpp, which holds the OpenAPI file and the console.
find_file(CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
          DOC "Chart.js 3, which the console draws with")
find_program(PYTHON python3 HINTS /usr/bin REQUIRED DOC "A Python that has PyYAML")

file(READ rest/openapi.yaml openapi_yaml)
execute_process(
  COMMAND ${PYTHON} -c "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin.buffer), sys.stdout)"
  INPUT_FILE ${CMAKE_CURRENT_SOURCE_DIR}/rest/openapi.yaml
  OUTPUT_FILE ${CMAKE_CURRENT_BINARY_DIR}/openapi.json COMMAND_ERROR_IS_FATAL ANY)

file(GLOB own_files CONFIGURE_DEPENDS console/*.css console/*.html console/*.js console/*.svg)
set(console_files "")
foreach(file ${own_files} ${CHART_JS} ${CMAKE_CURRENT_BINARY_DIR}/openapi.json)
  cmake_path(GET file FILENAME name)
  file(READ ${file} content)
  string(APPEND console_files "  if (name == \"${name}\") {\n    return R\"embedded(${content})embedded\";\n  }\n")
endforeach()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS rest/openapi.yaml ${own_files})
configure_file(embedded/embedded.cpp.in embedded.cpp @ONLY)

add_library(api_embedded STATIC ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp)
quintet_expose(api_embedded ${CMAKE_CURRENT_LIST_DIR} api/embedded)
