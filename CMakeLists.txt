# The engine without a server, its unit tests and its fuzzers. The Makefile builds the extension.
cmake_minimum_required(VERSION 3.25)
project(triad LANGUAGES CXX)

option(TRIAD_SANITIZE "Build with ASan and UBSan, and the fuzzers too. It takes Clang" OFF)
option(TRIAD_FIND_RACES "Build what threads run, and its tests, with ThreadSanitizer" OFF)
option(TRIAD_USE_OBJECTS "Test the objects that the Makefile has built for the extension" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra)
if(TRIAD_SANITIZE)
  add_compile_options(-g1 -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all)
  # Clang blames us for what stable_sort uses in GCC 12's library.
  add_compile_options(-Wno-deprecated-declarations)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(TRIAD_FIND_RACES)
  add_compile_options(-g1 -fsanitize=thread)
  add_link_options(-fsanitize=thread)
endif()

find_package(Boost REQUIRED)
find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET fmt libutf8proc libxxhash re2 serd-0 zlib)

set(COMMON_HEADERS <algorithm> <boost/container/flat_set.hpp> <boost/container/static_vector.hpp>
                   <fmt/core.h> <functional> <map> <memory> <ranges> <set> <string> <unordered_map>
                   <unordered_set> <variant> <vector>)

# No directory of the server is on the include path, so none of its headers can get in.
file(GLOB_RECURSE ENGINE_SOURCES CONFIGURE_DEPENDS src/*.cpp)
# Of the command, only what reads files is tested here.
list(FILTER ENGINE_SOURCES EXCLUDE REGEX "/src/(pg/|studio/|cli/(main|connection|export|import|loader|progress))")
if(TRIAD_USE_OBJECTS)
  # The linker takes the first copy of an inline function, so these come before the objects.
  set(THREADED "/(search/(bounds|chooser|crew|intersect|list_counter|matcher.*|plan.*|topology)|graph/(adjacency|column|memory))\\.cpp$")
  if(TRIAD_FIND_RACES)
    set(THREADED_SOURCES ${ENGINE_SOURCES})
    list(FILTER THREADED_SOURCES INCLUDE REGEX "${THREADED}")
    list(FILTER ENGINE_SOURCES EXCLUDE REGEX "${THREADED}")
  endif()
  list(TRANSFORM ENGINE_SOURCES REPLACE "\\.cpp$" ".o")
endif()
add_library(engine STATIC ${ENGINE_SOURCES})
set_target_properties(engine PROPERTIES LINKER_LANGUAGE CXX)
target_include_directories(engine PUBLIC src)
target_link_libraries(engine PUBLIC Boost::headers PkgConfig::LIBRARIES
                             PRIVATE nlohmann_json::nlohmann_json)
if(NOT TRIAD_USE_OBJECTS)
  target_precompile_headers(engine PRIVATE ${COMMON_HEADERS})
endif()

file(GLOB TEST_SOURCES CONFIGURE_DEPENDS test/unit/*.cpp)
if(TRIAD_FIND_RACES)
  list(FILTER TEST_SOURCES INCLUDE REGEX "/(memory_graph|test_graph|techniques_test)\\.cpp$")
endif()
add_executable(unit_tests ${THREADED_SOURCES} ${TEST_SOURCES})
target_include_directories(unit_tests PRIVATE test)
target_link_libraries(unit_tests PRIVATE engine GTest::gmock_main)
target_precompile_headers(unit_tests PRIVATE ${COMMON_HEADERS} <gmock/gmock.h> <random>)

if(TRIAD_SANITIZE)
  add_library(harness STATIC test/fuzz/harness.cpp test/unit/memory_graph.cpp test/unit/test_graph.cpp)
  target_include_directories(harness PUBLIC test)
  target_link_libraries(harness PUBLIC engine)
  add_custom_target(fuzzers)
  foreach(name csv document odata pattern tree)
    add_executable(fuzz_${name} test/fuzz/${name}.cpp)
    target_link_libraries(fuzz_${name} PRIVATE harness -fsanitize=fuzzer)
    add_dependencies(fuzzers fuzz_${name})
  endforeach()
endif()

enable_testing()
add_test(NAME unit_tests COMMAND unit_tests WORKING_DIRECTORY ${CMAKE_SOURCE_DIR})
