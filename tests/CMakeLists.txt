if(BATSCHED_FUZZERS)
  add_executable(fuzz_parsers fuzz/fuzz_parsers.cpp)
  target_link_libraries(fuzz_parsers PRIVATE batsched_daemon -fsanitize=fuzzer)
  return()
endif()

find_package(GTest REQUIRED)

add_library(random_shop STATIC scheduler/random_shop.cpp)
target_link_libraries(random_shop PUBLIC batsched_scheduler)

# Every test_<unit>.cpp of a folder, as one unity build.
function(batsched_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/test_*.cpp)
  add_executable(${folder}_tests ${sources})
  set_target_properties(${folder}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${folder}_tests PRIVATE batsched_${folder} random_shop GTest::gmock_main)
  target_compile_definitions(${folder}_tests PRIVATE BATSCHED_SOURCE="${PROJECT_SOURCE_DIR}")
  target_compile_options(${folder}_tests PRIVATE -O0) # The time goes into compiling them, not running them.
  add_test(NAME ${folder} COMMAND ${folder}_tests --gtest_brief=1)
endfunction()

batsched_tests(scheduler)
if(BATSCHED_SCHEDULER_ONLY)
  return()
endif()
batsched_tests(daemon)

add_library(fault_injector SHARED end_to_end/fault_injector.cpp)
set_target_properties(fault_injector PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(library_benchmarks benchmarks/library_benchmarks.cpp)
target_link_libraries(library_benchmarks PRIVATE batsched_daemon)

# Compiled with every build of the tests, so that it cannot rot.
add_library(fuzz_parsers OBJECT fuzz/fuzz_parsers.cpp)
target_link_libraries(fuzz_parsers PRIVATE batsched_daemon)
target_compile_options(fuzz_parsers PRIVATE -O0)
