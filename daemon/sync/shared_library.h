#pragma once

#include <dlfcn.h>

#include <stdexcept>
#include <string>

// libcurl and unixODBC are loaded when they are first used, and not linked. With their own libraries they would add
// megabytes to the daemon, which is the same program and needs neither.
namespace batsched {

class SharedLibrary {
 public:
  /// Throws std::runtime_error. It is never unloaded.
  SharedLibrary(const char* file, const std::string& package) : handle_(dlopen(file, RTLD_NOW | RTLD_GLOBAL)) {
    if (handle_ == nullptr)
      throw std::runtime_error(std::string(file) + " cannot be loaded; install the package " + package);
  }

  template <class Function>
  Function* function(const char* name) const {
    void* found = dlsym(handle_, name);
    if (found == nullptr) throw std::runtime_error(std::string("the library lacks ") + name);
    return reinterpret_cast<Function*>(found);
  }

 private:
  void* handle_;
};

/// In a struct with a SharedLibrary named `library`: a member that is that library's function.
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member
#define BATSCHED_IMPORT(name) decltype(::name)* name = library.function<decltype(::name)>(#name)

}  // namespace batsched
