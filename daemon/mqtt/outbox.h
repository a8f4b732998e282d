#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "daemon/mqtt/message.h"

namespace batsched {

/// Messages on their way out, in order. It stays small however long the broker is away: a retained message
/// replaces the one that waits for its topic, and of the others the oldest are dropped.
class Outbox {
 public:
  static constexpr std::size_t kMostBytes = std::size_t{16} << 20;

  void push(Message message) {
    if (!message.retained) {
      bytes_ += size_of(message);
      passing_.push_back(std::move(message));
      while (bytes_ > kMostBytes && passing_.size() > 1) pop_passing();
      return;
    }
    if (!latest_.contains(message.topic)) topics_.push_back(message.topic);
    latest_[message.topic] = std::move(message);
  }

  /// For messages that were sent in vain: they go first, unless a newer one waits for their topic.
  void put_back(std::vector<Message> messages) {
    for (auto message = messages.rbegin(); message != messages.rend(); ++message) {
      if (!message->retained) {
        bytes_ += size_of(*message);
        passing_.push_front(std::move(*message));
      } else if (!latest_.contains(message->topic)) {
        push(std::move(*message));
      }
    }
  }

  /// State before news: whoever sees an event's result finds the lists that it changed.
  std::optional<Message> pop() {
    if (topics_.empty()) return passing_.empty() ? std::nullopt : std::optional(pop_passing());
    Message message = std::move(latest_.extract(topics_.front()).mapped());
    topics_.pop_front();
    return message;
  }

  bool empty() const { return topics_.empty() && passing_.empty(); }

 private:
  static std::size_t size_of(const Message& message) {
    return sizeof message + message.topic.size() + message.payload.size();
  }

  Message pop_passing() {
    Message message = std::move(passing_.front());
    passing_.pop_front();
    bytes_ -= size_of(message);
    return message;
  }

  std::deque<std::string> topics_;
  std::map<std::string, Message> latest_;
  std::deque<Message> passing_;
  std::size_t bytes_ = 0;
};

}  // namespace batsched
