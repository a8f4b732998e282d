#include <gmock/gmock.h>

#include "daemon/mqtt/proxy.h"

namespace batsched {
namespace {

TEST(ProxyTest, TheSpellingsOfNoProxy) {
  const Address by_name{"Broker.plant.example", 1883};
  for (const char* list : {"*", "a, broker.plant.example", ".plant.example", "*.example", "plant.example:1883"})
    EXPECT_TRUE(is_exempt_from_proxy(by_name, list)) << list;
  for (const char* list : {"", "ant.example", "plant.example:8883", "192.0.2.0/24"})
    EXPECT_FALSE(is_exempt_from_proxy(by_name, list)) << list;
}

TEST(ProxyTest, AddressesAndNetworks) {
  EXPECT_TRUE(is_exempt_from_proxy({"192.0.2.7", 1883}, "192.0.2.0/24"));
  EXPECT_FALSE(is_exempt_from_proxy({"192.0.2.7", 1883}, "198.51.100.0/24"));
  EXPECT_TRUE(is_exempt_from_proxy({"2001:db8::7", 1883}, "[2001:db8::7]:1883"));
}

}  // namespace
}  // namespace batsched
