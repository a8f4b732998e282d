#pragma once

#include "scheduler/events/context.h"

// The shop's own spelling of the ids in an event. A PLC sends the order "0010" as 10, and that must find it; see
// model/ids.h. An id that matches nothing stays as it was sent.
namespace batsched {

enum class IdUse { kRefers, kDefines };

/// `namesakes` are the known ids that are the same number.
std::string choose_name(EventContext& ctx, const char* kind, const std::string& id,
                        const std::vector<std::string>& namesakes, IdUse use);

template <class Asset>
std::string asset_named(EventContext& ctx, const std::string& id, IdUse use = IdUse::kRefers) {
  const auto& all = assets_in<Asset>(ctx.plant);
  return find_present(all, id) != nullptr ? id : choose_name(ctx, kKindOf<Asset>, id, present_namesakes(all, id), use);
}
std::string product_named(EventContext& ctx, const std::string& id, IdUse use = IdUse::kRefers,
                          const FormerIds& formerly = {});
std::string order_named(EventContext& ctx, const std::string& id, IdUse use = IdUse::kRefers,
                        const FormerIds& formerly = {});
Order order_as_known(EventContext& ctx, Order order, const FormerIds& formerly);

/// Gives a routing that is sent again the operation ids that are stored, so that progress stays with them.
void respell_operations(Routing& sent, const Routing& stored, bool by_number, const FormerIds& formerly);
/// Whether that has changed any.
bool respell_machines(const Plant& plant, Routing& routing);

}  // namespace batsched
