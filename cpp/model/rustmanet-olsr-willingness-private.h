// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_OLSR_WILLINGNESS_PRIVATE_H
#define RUSTMANET_OLSR_WILLINGNESS_PRIVATE_H

#include "rustmanet-compat.h"

#include "ns3/integer.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <array>
#include <optional>

namespace ns3
{
namespace rustmanet
{

/// The values of RFC 3626 §18.8, by number.
const std::array<const char*, 8> NAMES =
    {"never", "low", "2", "default", "4", "5", "high", "always"};

/// \return The willingness that \p value holds as a name or as one of \p Numbers, if it is valid.
template <typename... Numbers>
std::optional<uint8_t>
Read(const AttributeValue& value)
{
    auto text = dynamic_cast<const StringValue*>(&value);
    for (uint8_t number = 0; number < NAMES.size(); number++)
    {
        auto holds = [number](auto* typed) {
            return typed && static_cast<int64_t>(typed->Get()) == number;
        };
        if ((holds(dynamic_cast<const Numbers*>(&value)) || ...) ||
            (text && (text->Get() == NAMES[number] || text->Get() == std::to_string(number))))
        {
            return number;
        }
    }
    return std::nullopt;
}

inline std::optional<uint8_t>
ReadWillingness(const AttributeValue& value)
{
    return Read<UintegerValue, IntegerValue, compat::IntEnumValue, compat::WillingnessValue>(value);
}

/// Put \p number into \p value. \return Whether \p value has a type that can take it.
inline bool
WriteWillingness(uint8_t number, AttributeValue& value)
{
    auto set = [number](auto* typed) {
        if (typed)
        {
            typed->Set(static_cast<decltype(typed->Get())>(number));
        }
        return typed != nullptr;
    };
    auto text = dynamic_cast<StringValue*>(&value);
    if (text)
    {
        text->Set(NAMES.at(number));
    }
    return text || set(dynamic_cast<UintegerValue*>(&value)) ||
           set(dynamic_cast<compat::WillingnessValue*>(&value));
}

/// Takes what the built-in OLSR's Willingness takes, a name or an EnumValue, and any number to 7.
class WillingnessChecker : public AttributeChecker
{
  public:
    bool Check(const AttributeValue& value) const override
    {
        return ReadWillingness(value).has_value();
    }

    std::string GetValueTypeName() const override
    {
        return "ns3::StringValue";
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return "never|low|default|high|always, or 0 to 7";
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<StringValue>();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        auto number = ReadWillingness(source);
        return number && WriteWillingness(*number, destination);
    }
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_OLSR_WILLINGNESS_PRIVATE_H */
