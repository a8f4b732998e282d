#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "scheduler/model/time.h"

namespace batsched {

/// A machine's setup times from one family to another.
///
/// 500 families make 250,000 pairs, and a machine is copied for each event, plan and screen. So the matrix never
/// changes once it is built, all copies share it, and the search reads it in place. A cell takes four bytes: it is an
/// index into the list of distinct times.
class SetupMatrix {
 public:
  static constexpr Time kUnlisted = -1;

  struct Pair {
    std::string from;
    std::string to;
    Time time = 0;
  };

  class Builder {
   public:
    /// Its index, by which `add` knows it.
    int family(const std::string& name);
    std::size_t families() const { return indices_.size(); }
    /// False if the pair has another time already.
    bool add(int from, int to, Time time);
    bool add(const std::string& from, const std::string& to, Time time) { return add(family(from), family(to), time); }
    /// Families that no pair names are left out.
    SetupMatrix build() const;

   private:
    Time at(std::size_t from, std::size_t to) const { return to < rows_[from].size() ? rows_[from][to] : kUnlisted; }

    std::map<std::string, int> indices_;
    std::vector<std::vector<Time>> rows_;
  };

  SetupMatrix() = default;
  SetupMatrix(std::initializer_list<Pair> pairs);
  bool operator==(const SetupMatrix& other) const;

  bool empty() const { return !data_; }
  /// Sorted. The first has row and column 1.
  const std::vector<std::string>& families() const;
  /// Whether it has too many pairs to be written one by one.
  bool is_large() const { return data_ && data_->pairs > kMostPairsListed; }
  /// Equal for equal matrices, in every build.
  std::uint64_t digest() const { return data_ ? data_->digest : 0; }
  Time longest() const { return data_ ? data_->times.back() : 0; }
  /// The greatest common divisor of its times.
  Time grain() const { return data_ ? data_->grain : 0; }

  /// 0 for a family that it does not name, whose row and column list nothing.
  int row_of(const std::string& family) const;
  /// A further row, which has the longest setup to each family.
  int worst_row() const { return data_ ? data_->columns - 1 : 0; }
  /// `otherwise` for a pair that it does not have.
  Time at(int from, int to, Time otherwise = kUnlisted) const {
    const std::uint32_t cell = data_ ? data_->cells[from * data_->columns + to] : 0;
    return cell != 0 ? data_->times[cell] : otherwise;
  }
  /// The times from one of its families to each of them, with kUnlisted for the gaps.
  std::vector<Time> times_from(const std::string& family) const;

  /// Calls `visit(from, to, time)`, sorted by the two names.
  template <class Visit>
  void for_each_pair(Visit visit) const {
    for (const std::string& from : families()) {
      const std::vector<Time> times = times_from(from);
      for (std::size_t to = 0; to < times.size(); ++to) {
        if (times[to] != kUnlisted) visit(from, families()[to], times[to]);
      }
    }
  }

 private:
  static constexpr std::size_t kMostPairsListed = 2500;

  struct Data {
    std::vector<std::string> families;
    std::vector<Time> times;  ///< Sorted, so kUnlisted is the first.
    std::vector<std::uint32_t> cells;
    int columns = 0;
    std::size_t pairs = 0;
    Time grain = 0;
    std::uint64_t digest = 0;
    bool operator==(const Data&) const = default;
  };

  std::shared_ptr<const Data> data_;
};

}  // namespace batsched
