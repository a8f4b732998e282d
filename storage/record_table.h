#pragma once

#include <functional>
#include <vector>

#include "scheduler/model/record_fields.h"
#include "storage/sqlite.h"

// A table whose rows are the records of one struct, described once as a list of fields. The SQL that writes and reads
// it follows from the list, by the columns' names. A time is stored in seconds if its column's name ends in "_s", which
// the views show as it is, and else in milliseconds.
namespace batsched {

template <class Record>
struct Column {
  /// A plain member. An empty text is stored as NULL if the field is a `Spelling::kName`.
  template <Spelling kSpelling, class Value>
  Column(Field<kSpelling, Record, Value> field) : name(field.name) {
    const bool as_seconds = std::string_view(name).ends_with("_s");
    bind = [=](Query& query, int index, const Record& record) {
      const Value& value = record.*field.member;
      if constexpr (kSpelling == Spelling::kName) {
        query.bind(index, null_if_empty(value));
      } else if constexpr (std::is_enum_v<Value> || std::is_same_v<Value, bool>) {
        query.bind(index, static_cast<int>(value));
      } else if constexpr (std::is_same_v<Value, Time> || std::is_convertible_v<Value, std::optional<Moment>>) {
        as_seconds ? query.bind(index, in_seconds(value)) : query.bind(index, value);
      } else {
        query.bind(index, value);
      }
    };
    read = [=](const Query& row, int index, Record& record) {
      Value& value = record.*field.member;
      if constexpr (std::is_same_v<Value, std::string>) {
        value = row.text(index);
      } else if constexpr (std::is_same_v<Value, double>) {
        value = row.real(index);
      } else if constexpr (std::is_same_v<Value, std::optional<Moment>>) {
        value = as_seconds ? row.moment_from_seconds(index) : row.maybe_moment(index);
      } else {
        value = static_cast<Value>(as_seconds ? row.from_seconds(index) : row.integer(index));
      }
    };
  }

  /// A text with a form of its own. With no `decode`, it is only there for the views.
  Column(const char* name, std::optional<std::string> (*encode)(const Record&),
         void (*decode)(const std::string&, Record&) = nullptr)
      : name(name),
        bind([encode](Query& query, int index, const Record& record) { query.bind(index, encode(record)); }),
        read([decode](const Query& row, int index, Record& record) {
          if (decode != nullptr) decode(row.text(index), record);
        }) {}

  /// A time that is only there for the views.
  Column(const char* name, Moment (*derive)(const Record&))
      : name(name),
        bind(
            [derive](Query& query, int index, const Record& record) { query.bind(index, in_seconds(derive(record))); }),
        read([](const Query& /*row*/, int /*index*/, Record& /*record*/) {}) {}

  const char* name;
  std::function<void(Query&, int, const Record&)> bind;
  std::function<void(const Query&, int, Record&)> read;
};

/// It must be static: a Connection knows a statement by the address of its text.
template <class Record>
class RecordTable {
 public:
  RecordTable(const std::string& name, std::vector<Column<Record>> columns) : columns_(std::move(columns)) {
    std::string marks;
    for (const Column<Record>& column : columns_) {
      names_.append(names_.empty() ? "" : ", ").append(column.name);
      marks.append(marks.empty() ? "?" : ", ?");
    }
    replace_ = "REPLACE INTO " + name + " (" + names_ + ") VALUES (" + marks + ")";
    select_ = "SELECT " + names_ + " FROM " + name;
    select_of_order_ = select_ + " WHERE order_id = ?";
  }

  const std::string& column_names() const { return names_; }

  void write(Connection& connection, const Record& record) const {
    Query query = connection.query(replace_.c_str());
    for (int index = 0; const Column<Record>& column : columns_) column.bind(query, ++index, record);
    query.next();
  }

  std::vector<Record> read(Connection& connection) const { return read(connection.query(select_.c_str())); }
  std::vector<Record> read_of_order(Connection& connection, const std::string& order) const {
    return read(connection.query(select_of_order_.c_str(), order));
  }
  /// `rows` selects the `column_names`.
  std::vector<Record> read(Query rows) const {
    std::vector<Record> records;
    while (rows.next()) {
      Record& record = records.emplace_back();
      for (int index = 0; const Column<Record>& column : columns_) column.read(rows, index++, record);
    }
    return records;
  }

 private:
  std::vector<Column<Record>> columns_;
  std::string names_;
  std::string replace_;
  std::string select_;
  std::string select_of_order_;
};

}  // namespace batsched
