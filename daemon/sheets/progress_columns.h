#pragma once

#include "daemon/sheets/step_rows.h"
#include "scheduler/model/source.h"

// Columns of status, and of pieces that are done, scrapped or left.
//
// On a sheet with steps they are the steps' own. They are the order's if the heading says so, or if they are filled
// only beside the order's id, which stands on its first row alone.
namespace batsched {

class ProgressColumns {
 public:
  /// `statuses` are the settings' further words.
  explicit ProgressColumns(const std::map<std::string, std::string>& statuses);

  /// From all `rows` of one order. With no quantity, a count would be held against one piece.
  Bookings read(std::span<const TableRow> rows, const std::vector<StepRows>& steps, bool has_quantity);

 private:
  struct Reading;

  bool is_of_the_order(const Table& table, const Heading& heading);
  std::optional<OrderStatus> status_in(const TableRow& row, const Heading& heading, Reading& reading) const;
  void add_row(const TableRow& row, bool of_the_order, Booking& booking, Reading& reading);

  std::map<std::string, OrderStatus> own_words_;
  std::map<const Heading*, bool> of_the_order_;
};

}  // namespace batsched
