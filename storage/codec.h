#pragma once

#include <string>

#include "scheduler/events/undo_record.h"
#include "scheduler/learning/forecast_history.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

// The stored form of the plant's parts. It belongs to the database format, and not to the events' syntax.
namespace batsched {

std::string encode_state(const MachineState& machine);
std::string encode_state(const ResourceState& resource);
std::string encode_state(const ProductState& product);
std::string encode_state(const OrderState& order);
std::string encode_state(const UndoRecord& undo_record);
std::string encode_state(const StepEstimate& step);
std::string encode_state(const MachineEstimate& machine);
std::string encode_state(const Forecast& forecast);
std::string encode_capabilities(const Machine& machine);
std::string encode_capabilities(const Resource& resource);

/// JSON lists that the views read: of [id, during, unit], and of [from, to] in seconds. Nothing for none.
std::optional<std::string> encode_holds(const Row& row);
std::optional<std::string> encode_pauses(const Row& row);
void decode_holds(const std::string& text, Row& row);
void decode_pauses(const std::string& text, Row& row);

std::string encode_names(const std::set<std::string>& names);
std::set<std::string> decode_names(const std::string& text);

/// Throws StorageError for a body that is damaged.
template <class State>
State decode_state(const std::string& body);

/// It is stored apart from its machine, whose other state changes often.
std::string encode_setups(const SetupMatrix& setups);
/// As the view `current_schedule` shows them.
std::optional<std::string> encode_resources(const Row& row);

}  // namespace batsched
