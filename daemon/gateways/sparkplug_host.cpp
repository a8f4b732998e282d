#include "daemon/gateways/sparkplug_host.h"

#include <fmt/format.h>

#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr Time kTimeToAnswer = 30 * kSecond;
constexpr std::uint64_t kSeqWraps = 256;

std::optional<std::uint64_t> birth_number_of(const SparkplugPayload& payload) {
  for (const SparkplugMetric& metric : payload.metrics) {
    if (metric.name == "bdSeq" && metric.value.is_number_unsigned()) return metric.value.get<std::uint64_t>();
  }
  return std::nullopt;
}

}  // namespace

std::vector<Sample> SparkplugHost::read(const std::string& topic, std::string_view bytes, Moment now, bool whole_node) {
  const std::vector<std::string> levels = split(topic, "/");
  if (levels.size() < 4 || levels[0] != kSparkplugNamespace || bytes.empty()) return {};
  const std::string& type = levels[2];
  const bool birth = type == "NBIRTH" || type == "DBIRTH";
  if (!birth && type != "NDATA" && type != "DDATA" && type != "NDEATH" && type != "DDEATH") return {};
  const NodeName name{levels[1], levels[3]};
  const std::string device = levels.size() > 4 ? levels[4] : "";
  const SparkplugPayload payload = parse_sparkplug(bytes);
  if (type == "NDEATH") return bury(name, payload, now);

  EdgeNode& node = nodes_[name];
  std::vector<Sample> samples;
  node.heard = true;
  if (type == "NBIRTH") {
    node.birth_number = birth_number_of(payload);
    samples = note_life(name, node.birth_number);
    node.born = node.answered = true;
    node.dead = false;
    node.answer_due.reset();
    for (auto& [id, known] : node.devices) known = {};
  }

  bool in_step =
      !whole_node || (node.born && (type == "NBIRTH" || !payload.seq || *payload.seq == (node.seq + 1) % kSeqWraps));
  node.seq = payload.seq.value_or(node.seq + 1);

  in_step &= birth || type == "DDEATH" || node.devices.contains(device);
  Device& known = node.devices[device];
  if (birth) known = {.born_at = payload.at};
  using enum Sample::Kind;
  const TagSource source = sparkplug_source(name.first, name.second, device);
  Gathering found{known,
                  birth,
                  payload.at,
                  {source,
                   {},
                   birth              ? kBirth
                   : type == "DDEATH" ? kDeath
                                      : kLive},
                  {source, {}, kHistorical}};
  if (found.live.kind != kLive) found.live.tags.push_back({kOnlineTag, birth});
  for (const SparkplugMetric& metric : payload.metrics) in_step &= add_tags(metric, "", payload.at, false, found);
  if (!in_step) ask_for_rebirth(name, now);
  samples.push_back(std::move(found.live));
  if (!found.historical.tags.empty()) samples.push_back(std::move(found.historical));
  return samples;
}

/// False for an alias that no birth has named.
bool SparkplugHost::add_tags(const SparkplugMetric& metric, const std::string& prefix, std::optional<Moment> at,
                             bool historical, Gathering& to) {
  Device& device = to.device;
  std::string name = prefix + metric.name;
  if (metric.name.empty()) {
    const auto known = metric.alias ? device.names.find(*metric.alias) : device.names.end();
    if (known == device.names.end()) return false;
    name = known->second;
  }
  if (to.birth && metric.alias) device.names[*metric.alias] = name;
  if (to.birth) device.datatypes[name] = metric.datatype;
  historical |= metric.historical;
  if (metric.at) at = metric.at;
  bool named = true;
  for (const SparkplugMetric& part : metric.members) named &= add_tags(part, name + '/', at, historical, to);
  if (!metric.members.empty()) return named;
  // A birth states how things are now, however old the stamps on its values. And no live change is older than it.
  if (!historical && to.birth) at.reset();
  if (!historical && at && at < device.born_at) at = to.sent;
  const auto born_as = device.datatypes.find(name);
  const std::uint32_t datatype =
      metric.datatype != 0 || born_as == device.datatypes.end() ? metric.datatype : born_as->second;
  (historical ? to.historical : to.live).tags.push_back({name, typed_value(metric.value, datatype), metric.good, at});
  return true;
}

std::vector<Sample> SparkplugHost::bury(const NodeName& name, const SparkplugPayload& payload, Moment now) {
  EdgeNode& node = nodes_[name];
  const auto number = birth_number_of(payload);
  // The will of an earlier life means nothing. That of the next one, which some clients send as they leave, does.
  if (node.birth_number && number && (*number - *node.birth_number) % kSeqWraps > 1) return {};
  // With no birth to match, the death may be stale; a node that lives will answer.
  if (!node.birth_number) ask_for_rebirth(name, now);
  return deaths_of(name);
}

std::vector<Sample> SparkplugHost::deaths_of(const NodeName& name, Sample::Kind kind) {
  EdgeNode& node = nodes_[name];
  node.born = false;
  node.dead = true;
  node.answer_due.reset();
  node.devices.try_emplace("");
  std::vector<Sample> samples;
  samples.reserve(node.devices.size());
  for (const auto& [device, known] : node.devices)
    samples.push_back({sparkplug_source(name.first, name.second, device), {{kOnlineTag, false}}, kind});
  return samples;
}

std::vector<Sample> SparkplugHost::note_life(const NodeName& name, std::optional<std::uint64_t> birth_number) {
  if (!birth_number) return {};
  const auto [life, is_first] = lives.try_emplace(name.first + '/' + name.second, *birth_number);
  if (std::exchange(life->second, *birth_number) == *birth_number && !is_first) return {};
  new_lives_.push_back(life->first);
  return is_first || nodes_[name].dead ? std::vector<Sample>() : deaths_of(name);
}

std::vector<Sample> SparkplugHost::give_up_on_silent_nodes(const Look& look,
                                                           const std::function<bool(const std::string&)>& sees_births) {
  constexpr Time kBetweenRequests = 10 * kSecond;
  std::vector<Sample> deaths;
  for (auto& [name, node] : nodes_) {
    if (!node.answer_due) continue;
    if (!sees_births(fmt::format("{}/{}/NBIRTH/{}", kSparkplugNamespace, name.first, name.second))) {
      node.answer_due.reset();
    } else if (look.has_reached(*node.answer_due, kTimeToAnswer)) {
      // While its data keeps coming, its tags go on from their last values.
      std::ranges::move(deaths_of(name, node.heard ? Sample::Kind::kLive : Sample::Kind::kDeath),
                        std::back_inserter(deaths));
    } else if (node.asked_at.empty() || look.now - node.asked_at.back() >= kBetweenRequests) {
      ask_for_rebirth(name, look.now);  // A request has QoS 0, and may be lost.
    }
  }
  return deaths;
}

/// Once until it is answered or five seconds pass, and never so often that a faulty node floods the broker.
void SparkplugHost::ask_for_rebirth(const NodeName& name, Moment now) {
  constexpr std::size_t kMostPerMinute = 12;
  EdgeNode& node = nodes_[name];
  while (!node.asked_at.empty() && std::abs(now - node.asked_at.front()) >= kMinute) node.asked_at.pop_front();
  if (!node.answer_due && !node.dead) {
    node.answer_due = now + kTimeToAnswer;
    node.heard = false;
  }
  const bool pending = !node.answered && !node.asked_at.empty() && now - node.asked_at.back() < 5 * kSecond;
  if (pending || node.asked_at.size() >= kMostPerMinute) return;
  node.asked_at.push_back(now);
  node.answered = false;
  requests_.push_back({.topic = fmt::format("{}/{}/NCMD/{}", kSparkplugNamespace, name.first, name.second),
                       .payload = rebirth_request(now),
                       .qos = 0});
}

void SparkplugHost::start_over(Moment now) {
  for (auto& [name, node] : nodes_) {
    node.born = false;
    node.answered = true;
    node.birth_number.reset();
    for (auto& [id, known] : node.devices) known = {};
    ask_for_rebirth(name, now);
  }
}

void SparkplugHost::remember(const std::string& source_key) {
  const std::vector<std::string> levels = split(source_key.substr(0, source_key.find('\n')), "/");
  if (levels.size() >= 3 && levels[0] == kSparkplugNamespace)
    nodes_[{levels[1], levels[2]}].devices.try_emplace(levels.size() > 3 ? levels[3] : "");
}

}  // namespace batsched
