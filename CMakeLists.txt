cmake_minimum_required(VERSION 3.22)
project(
  batsched
  VERSION 1.1.0
  DESCRIPTION "Shop-floor scheduler daemon"
  LANGUAGES CXX)

option(BATSCHED_TESTS "Build the tests and benchmarks" OFF)
option(BATSCHED_FUZZERS "Build the libFuzzer targets (needs clang)" OFF)
option(BATSCHED_SCHEDULER_ONLY "Leave out all but the scheduler and its tests" OFF)
option(BATSCHED_ASSERTIONS "Keep the assertions in a release build" OFF)
option(BATSCHED_WERROR "Treat warnings as errors" OFF)
set(BATSCHED_SANITIZE "" CACHE STRING "Passed to -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
if(NOT BATSCHED_ASSERTIONS)
  string(APPEND CMAKE_CXX_FLAGS_RELEASE " -DNDEBUG")
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The libraries' headers cost more to compile than our code, so each layer is built as one unit.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# batsched_layer(FOLDER [USES layer...] [LINKS library...]) makes the library batsched_<folder's name> from all sources
# in the folder. They may include the layers that it uses, and the layers that those use: scripts/lint checks that
# against layers.txt. LINKS names other projects' libraries.
file(WRITE ${PROJECT_BINARY_DIR}/layers.txt "")
function(batsched_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;LINKS")
  get_filename_component(folder ${folder} ABSOLUTE)
  get_filename_component(name ${folder} NAME)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(TRANSFORM layer_USES PREPEND batsched_ OUTPUT_VARIABLE used)
  if(sources)
    add_library(batsched_${name} STATIC ${sources})
    set(scope PUBLIC)
  else()
    add_library(batsched_${name} INTERFACE)
    set(scope INTERFACE)
  endif()
  target_include_directories(batsched_${name} ${scope} ${PROJECT_SOURCE_DIR})
  target_link_libraries(batsched_${name} ${scope} ${used} ${layer_LINKS})
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
  list(JOIN layer_USES " " uses)
  file(APPEND ${PROJECT_BINARY_DIR}/layers.txt "${folder} ${uses}\n")
endfunction()

# Turns each file into a string literal, to be included as "<file>.inc".
function(batsched_embed target)
  foreach(file IN LISTS ARGN)
    file(READ ${file} content)
    file(CONFIGURE OUTPUT embedded/${file}.inc CONTENT "R\"embedded(@content@)embedded\"" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded)
endfunction()

# No fused multiply-add: a seed gives the same plan on x86-64 and arm64.
add_compile_options(-Wall -Wextra -Wpedantic -Wno-missing-field-initializers -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 reports faults in std::string and std::optional that are not there (bugs 105329, 80635),
  # and takes each file of a unity build for a header.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized -Wno-subobject-linkage -Wno-psabi)
endif()
if(BATSCHED_WERROR)
  add_compile_options(-Werror)
endif()
if(BATSCHED_SANITIZE)
  add_compile_options(-fsanitize=${BATSCHED_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${BATSCHED_SANITIZE})
endif()

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(date REQUIRED)

add_subdirectory(scheduler)
if(NOT BATSCHED_SCHEDULER_ONLY)
  find_package(nlohmann_json REQUIRED)
  add_subdirectory(config)
  add_subdirectory(storage)
  add_subdirectory(daemon)
  add_subdirectory(systemd)
endif()
if(BATSCHED_TESTS OR BATSCHED_FUZZERS)
  enable_testing()
  add_subdirectory(tests)
endif()
