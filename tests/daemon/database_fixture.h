#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>

namespace batsched {

/// A folder for a real database file.
class DatabaseFixture : public testing::Test {
 protected:
  DatabaseFixture() { std::filesystem::create_directories(folder); }
  ~DatabaseFixture() override { std::filesystem::remove_all(folder); }

  std::string folder = testing::TempDir() + "batsched-test-" + std::to_string(getpid());
  std::string path = folder + "/batsched.db";
};

}  // namespace batsched
