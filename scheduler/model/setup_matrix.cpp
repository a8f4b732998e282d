#include "scheduler/model/setup_matrix.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "scheduler/util/fingerprint.h"

namespace batsched {

int SetupMatrix::Builder::family(const std::string& name) {
  const int index = indices_.try_emplace(name, indices_.size()).first->second;
  rows_.resize(indices_.size());
  return index;
}

bool SetupMatrix::Builder::add(int from, int to, Time time) {
  std::vector<Time>& row = rows_[from];
  if (to >= std::ssize(row)) row.resize(families(), kUnlisted);
  if (row[to] == kUnlisted) row[to] = time;
  return row[to] == time;
}

SetupMatrix SetupMatrix::Builder::build() const {
  Data data;
  std::vector<bool> named(families());
  std::unordered_map<Time, std::uint32_t> cell_of{{kUnlisted, 0}};
  for (std::size_t from = 0; from < families(); ++from) {
    for (std::size_t to = 0; to < rows_[from].size(); ++to) {
      if (at(from, to) == kUnlisted) continue;
      named[from] = named[to] = true;
      cell_of.try_emplace(at(from, to));
      ++data.pairs;
    }
  }
  SetupMatrix matrix;
  if (data.pairs == 0) return matrix;
  for (const auto& [time, cell] : cell_of) data.times.push_back(time);
  std::ranges::sort(data.times);
  for (std::uint32_t cell = 1; cell < data.times.size(); ++cell) {
    cell_of[data.times[cell]] = cell;
    data.grain = std::gcd(data.grain, data.times[cell]);
  }
  std::vector<int> indices;
  for (const auto& [name, index] : indices_) {
    if (!named[index]) continue;
    data.families.push_back(name);
    data.digest = fingerprint(name, data.digest);
    indices.push_back(index);
  }
  const std::size_t columns = indices.size() + 2;
  data.columns = static_cast<int>(columns);
  data.cells.resize(columns * columns);
  for (std::size_t from = 1; from + 1 < columns; ++from) {
    for (std::size_t to = 1; to + 1 < columns; ++to) {
      const Time time = at(indices[from - 1], indices[to - 1]);
      std::uint32_t& worst = data.cells[(columns - 1) * columns + to];
      worst = std::max(worst, data.cells[from * columns + to] = cell_of[time]);
      data.digest = fingerprint(std::to_string(time), data.digest);
    }
  }
  matrix.data_ = std::make_shared<const Data>(std::move(data));
  return matrix;
}

SetupMatrix::SetupMatrix(std::initializer_list<Pair> pairs) {
  Builder builder;
  for (const Pair& pair : pairs) builder.add(pair.from, pair.to, pair.time);
  *this = builder.build();
}

bool SetupMatrix::operator==(const SetupMatrix& other) const {
  return data_ == other.data_ || (data_ && other.data_ && digest() == other.digest() && *data_ == *other.data_);
}

const std::vector<std::string>& SetupMatrix::families() const {
  static const std::vector<std::string> none;
  return data_ ? data_->families : none;
}

int SetupMatrix::row_of(const std::string& family) const {
  const std::vector<std::string>& names = families();
  const auto found = std::ranges::lower_bound(names, family);
  return found != names.end() && *found == family ? static_cast<int>(found - names.begin()) + 1 : 0;
}

std::vector<Time> SetupMatrix::times_from(const std::string& family) const {
  const int from = row_of(family);
  std::vector<Time> times;
  for (int to = 1; to < worst_row(); ++to) times.push_back(at(from, to));
  return times;
}

}  // namespace batsched
