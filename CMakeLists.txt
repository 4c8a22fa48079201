cmake_minimum_required(VERSION 3.25)
project(quintet VERSION 0.2.0 LANGUAGES CXX)

option(QUINTET_SERVER "Build the server, not only the Milenage library" ON)
option(QUINTET_UNITY "Compile each module as one translation unit, which is much faster" ON)
set(QUINTET_SANITIZE "" CACHE STRING "For Clang's -fsanitize, as `./dev faults` sets it")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -pipe -fstack-protector-strong -fno-plt)
# A switch that lacks a value of its enum does not build, so a new algorithm or node is never missed.
add_compile_options(-Werror=switch)
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)  # GCC 12 misjudges std::string
# GCC takes the sources that a unity file includes for headers, and warns of their private types.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
add_link_options(LINKER:-z,relro,-z,now)
if(QUINTET_SANITIZE)
  add_compile_options(-fsanitize=${QUINTET_SANITIZE} -fno-sanitize-recover=all -O1 -g1
                      -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${QUINTET_SANITIZE})
  link_libraries(atomic)  # Clang calls it for a std::atomic of a byte array
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With the first three, a second checkout shares the first one's cache. With the other two, a miss
  # neither runs the preprocessor twice nor hashes the precompiled header again.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
      CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_DEPEND=1 CCACHE_INODECACHE=1 ${CCACHE})
endif()
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=mold HAVE_MOLD)
if(HAVE_MOLD)
  add_link_options(-fuse-ld=mold)
endif()

# Lets `target`, and whatever links it, include the files of `folder` as "<prefix>/...". The
# project's root is on no include path, so an include of a module that is not linked does not build.
function(quintet_expose target folder prefix)
  set(view ${PROJECT_BINARY_DIR}/include/${target})
  cmake_path(GET prefix PARENT_PATH parent)
  file(MAKE_DIRECTORY ${view}/${parent})
  file(CREATE_LINK ${folder} ${view}/${prefix} SYMBOLIC)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${view}>)
endfunction()

# Gives a release -O<level>. Below level 3, GCC also leaves out passes that take a seventh of its time
# and gain at most 4% in the benchmarks.
function(quintet_optimise target level)
  set(options -O${level})
  if(level LESS 3 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    list(APPEND options -fno-gcse -fno-ipa-icf -fno-ipa-modref -fno-partial-inlining
         -fno-schedule-insns2 -fno-thread-jumps -fno-tree-dominator-opts -fno-tree-pre -fno-tree-pta
         -fno-tree-vrp)
  endif()
  target_compile_options(${target} PRIVATE "$<$<CONFIG:Release>:${options}>")
endfunction()

# Compiles the target's sources as one translation unit, so that their headers are read only once.
# Names in anonymous namespaces must therefore differ within a target.
function(quintet_unity target level)
  quintet_optimise(${target} ${level})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${QUINTET_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  if(TARGET common_headers_${level})
    target_precompile_headers(${target} REUSE_FROM common_headers_${level})
  endif()
endfunction()

# quintet_module(<folder> [HOT | COLD] [PUBLIC <library>...] [PRIVATE <library>...])
# Makes a library of every source under `folder`, and names it after its path: auc/aka is auc_aka.
# PUBLIC lists what its headers include, and PRIVATE what only its sources include.
# Optimising is most of the build's time. So a release is built with -O2, except for a HOT module,
# which runs for every vector (-O3), and a COLD one, which is on no path that has to be fast (-O1).
function(quintet_module folder)
  cmake_parse_arguments(PARSE_ARGV 1 "" "HOT;COLD" "" "PUBLIC;PRIVATE")
  file(RELATIVE_PATH prefix ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  string(REPLACE / _ target ${prefix})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)  # A module of headers alone still needs a source, to be a library like the rest.
    set(sources ${PROJECT_BINARY_DIR}/empty.cpp)
  endif()
  add_library(${target} STATIC ${sources})
  quintet_expose(${target} ${PROJECT_SOURCE_DIR}/${prefix} ${prefix})
  target_link_libraries(${target} PUBLIC ${_PUBLIC} PRIVATE ${_PRIVATE})
  if(_HOT)
    quintet_unity(${target} 3)
  elseif(_COLD)
    quintet_unity(${target} 1)
  else()
    quintet_unity(${target} 2)
  endif()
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
# The library has its own SIMD parsers. The header's copies serve only an API that we do not use.
target_compile_definitions(simdjson::simdjson INTERFACE SIMDJSON_IMPLEMENTATION_HASWELL=0
                           SIMDJSON_IMPLEMENTATION_ICELAKE=0 SIMDJSON_IMPLEMENTATION_WESTMERE=0)
find_package(spdlog REQUIRED)
find_package(tl-expected REQUIRED)
file(CONFIGURE OUTPUT empty.cpp CONTENT "")

# Nearly every module includes these, so they are compiled once. Clang's precompiled header names
# the checkout that made it, and so could not be shared through ccache.
if(QUINTET_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # ccache needs the first flag. The header serves only units that agree with it on the second. With
  # the third, GCC collects its garbage only once it has 400 MB.
  add_compile_options(-fpch-preprocess -pthread --param=ggc-min-heapsize=400000)
  # GCC inlines less from a header that was compiled at another level, so each level has its own.
  foreach(level 1 2 3)
    add_library(common_headers_${level} OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
    quintet_optimise(common_headers_${level} ${level})
    target_link_libraries(common_headers_${level} PRIVATE fmt::fmt tl::expected)
    target_precompile_headers(common_headers_${level} PRIVATE
      <algorithm> <atomic> <chrono> <condition_variable> <deque> <filesystem> <functional> <future>
      <map> <memory> <mutex> <random> <set> <shared_mutex> <span> <sstream> <string> <thread>
      <unordered_map> <variant> <vector> <fmt/format.h> <tl/expected.hpp>)
  endforeach()
endif()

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
