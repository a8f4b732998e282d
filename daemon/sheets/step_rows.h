#pragma once

#include <span>

#include "daemon/sheets/name_registry.h"

namespace batsched {

/// One operation, as a sheet has it.
struct StepRows {
  std::string id;
  std::vector<TableRow> rows;
  const Heading* only_column = nullptr;  ///< Where each machine's column is a step of its own.
};

/// Whether it says anything of an operation.
bool has_step(const TableRow& row);

/// Gathers the rows of one order or product, which are of one table, into operations in their sequence. If no order of
/// the table has two rows, and it has no column of operations, `across` makes each machine's column a step.
std::vector<StepRows> steps_in(std::span<const TableRow> rows, bool across);

/// Refuses rows of one step that a version, a sub-assembly, a card or a description tells apart: they are no choice of
/// machines. It warns of other data that differs. `owner` is the order or the product.
void check_rows_of_steps(const std::string& owner, const std::vector<StepRows>& steps);

/// All but its data. A product's has no `quantity`.
Operation operation_from(const StepRows& step, std::optional<double> quantity, NameRegistry& machines,
                         NameRegistry& resources);

void mention_needs(const std::vector<Need>& needs, const TableRow& row, NameRegistry& resources);

}  // namespace batsched
