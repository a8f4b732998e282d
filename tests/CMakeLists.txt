if(BATSCHED_FUZZERS)
  add_executable(fuzz_parsers fuzz/fuzz_parsers.cpp)
  target_link_libraries(fuzz_parsers PRIVATE batsched_service -fsanitize=fuzzer)
  return()
endif()

find_package(GTest REQUIRED)

add_library(random_shop STATIC scheduler/random_shop.cpp)
target_link_libraries(random_shop PUBLIC batsched_simulation)

# batsched_tests(NAME FOLDER...): every test_<unit>.cpp below the folders, as one unity build.
function(batsched_tests name)
  list(TRANSFORM ARGN APPEND /test_*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  add_executable(${name}_tests ${sources})
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON)
  target_link_libraries(${name}_tests PRIVATE random_shop GTest::gmock_main)
  target_compile_definitions(${name}_tests PRIVATE BATSCHED_SOURCE="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name}_tests PRIVATE -O0) # The time goes into compiling them, not running them.
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1)
endfunction()

batsched_tests(scheduler scheduler)
if(BATSCHED_SCHEDULER_ONLY)
  return()
endif()
batsched_tests(daemon config daemon storage)
target_link_libraries(daemon_tests PRIVATE batsched_sync)

add_library(fault_injector SHARED end_to_end/fault_injector.cpp)
set_target_properties(fault_injector PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(library_benchmarks benchmarks/library_benchmarks.cpp)
target_link_libraries(library_benchmarks PRIVATE batsched_service)

# Compiled with every build of the tests, so that it cannot rot.
add_library(fuzz_parsers OBJECT fuzz/fuzz_parsers.cpp)
target_link_libraries(fuzz_parsers PRIVATE batsched_service)
target_compile_options(fuzz_parsers PRIVATE -O0)
