#pragma once

#include <string>
#include <vector>

#include "daemon/formats/json.h"
#include "daemon/formats/time_text.h"

// Single values of events and files, within the limits. Each throws BadValue.
namespace batsched {

/// Any single value as trimmed text; a number is its digits.
std::string text_from(const Json& value);
/// An id, or a family, which may be empty.
std::string name_from(const Json& value);
std::string id_from(const Json& value);
/// A list, or one id.
std::vector<std::string> ids_from(const Json& value);
bool flag_from(const Json& value);
double number_from(const Json& value, double least, double most);
int whole_number_from(const Json& value, int least, int most);
double quantity_from(const Json& value);
/// A count, which may be 0.
double pieces_from(const Json& value);
double weight_from(const Json& value);
UserData data_from(const Json& value);
Json data_json(const UserData& data);
Time duration_from(const Json& value);
PieceTime piece_time_within_limit(double milliseconds);
PieceTime piece_time_from(const Json& value);
double speed_from(const Json& value);
/// 0.85, 85 and "85%" are the same.
double efficiency_from(const Json& value);
Time within_duration_limit(Time duration);
Moment time_from(const Json& value, BareDate bare, TimeContext& context);

}  // namespace batsched
