#include "daemon/gateways/silence_watch.h"

namespace batsched {

void SilenceWatch::restore(const StoredTag& row) {
  const Json json = parse_json(row.value);
  sources_[row.name] = {
      {json.at("source"), json.at("device"), json.at("group"), json.at("labels")}, json.at("format"), json.at("topic")};
}

void SilenceWatch::forget_unwatched(const Patience& patience, Delivery& delivery) {
  std::erase_if(sources_, [&](const auto& entry) {
    if (patience(entry.second) > 0) return false;
    delivery.tags.push_back({kStoredSource, entry.first});
    return true;
  });
}

bool SilenceWatch::hear(Source heard, Delivery& delivery) {
  constexpr std::size_t kMostSources = 10'000;
  const TagSource& source = heard.source;
  const std::string key = source.key();
  if (const auto known = sources_.find(key); known != sources_.end()) {
    known->second.due = heard.due;
    return std::exchange(known->second.silent, false);
  }
  if (sources_.size() >= kMostSources) return false;
  const Json json{{"source", source.topic},  {"device", source.device}, {"group", source.group},
                  {"labels", source.labels}, {"format", heard.format},  {"topic", heard.topic}};
  delivery.tags.push_back({kStoredSource, key, json_text(json)});
  sources_[key] = std::move(heard);
  return false;
}

std::vector<SilenceWatch::Source> SilenceWatch::newly_silent(const Look& look, const Patience& patience) {
  std::vector<Source> silent;
  for (auto& [key, source] : sources_) {
    const Time span = source.silent ? 0 : patience(source);
    if (span == 0 || !look.has_reached(source.due, span)) continue;
    source.silent = true;
    silent.push_back(source);
  }
  return silent;
}

}  // namespace batsched
