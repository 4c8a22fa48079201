cmake_minimum_required(VERSION 3.25)
project(quintet VERSION 0.1.0 LANGUAGES CXX)

option(QUINTET_SERVER "Build the server, not only the Milenage library" ON)
set(QUINTET_SANITIZE "" CACHE STRING "For Clang's -fsanitize, as `./dev faults` sets it")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -g1 -fstack-protector-strong -fno-plt)
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)  # GCC 12 misjudges std::string
add_link_options(LINKER:-z,relro,-z,now)
if(QUINTET_SANITIZE)
  add_compile_options(-fsanitize=${QUINTET_SANITIZE} -fno-sanitize-recover=all -O1
                      -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${QUINTET_SANITIZE})
  link_libraries(atomic)  # Clang calls it for a std::atomic of a byte array
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With these, a second checkout shares the first one's cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=mold HAVE_MOLD)
if(HAVE_MOLD)
  add_link_options(-fuse-ld=mold)
endif()

# Makes the current folder a library, quintet_<name>, whose headers are "<name>/...". The root is on
# no include path: a target sees only the layers that it links, so a backward include cannot build.
function(quintet_layer name)
  set(view ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${name} SYMBOLIC)
  add_library(quintet_${name} STATIC ${ARGN})
  target_include_directories(quintet_${name} PUBLIC $<BUILD_INTERFACE:${view}>)
endfunction()

include(GNUInstallDirs)
find_package(OpenSSL 3 REQUIRED)
add_subdirectory(milenage)
if(NOT QUINTET_SERVER)
  return()
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS json url)
find_package(fmt REQUIRED)
find_package(simdjson REQUIRED)
find_package(spdlog REQUIRED)
add_subdirectory(auc)
add_subdirectory(storage)
add_subdirectory(api)
add_subdirectory(deploy)

# libosmogsm is GPL. Tests and benchmarks link it as an independent oracle; the server never does.
pkg_check_modules(osmogsm QUIET IMPORTED_TARGET libosmogsm)
find_package(GTest QUIET)
find_package(rapidcheck QUIET)
find_package(benchmark QUIET)
if(osmogsm_FOUND AND GTest_FOUND AND rapidcheck_FOUND AND benchmark_FOUND)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
else()
  message(STATUS "No tests or benchmarks: they need the [test] packages of deploy/packages.txt")
endif()
