// SPDX-License-Identifier: MIT

/**
 * \file
 * The part of Driver that turns attributes into a protocol's settings.
 */

#include "rustmanet-driver.h"
#include "rustmanet-ffi-private.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

ffi::Setting
ToSetting(const std::string& name, const AttributeValue* value)
{
    using Kind = ffi::SettingKind;
    if (auto flag = dynamic_cast<const BooleanValue*>(value))
    {
        return {name, Kind::Flag, flag->Get() ? 1.0 : 0.0, {}};
    }
    if (auto count = dynamic_cast<const UintegerValue*>(value))
    {
        return {name, Kind::Count, static_cast<double>(count->Get()), {}};
    }
    if (auto real = dynamic_cast<const DoubleValue*>(value))
    {
        return {name, Kind::Real, real->Get(), {}};
    }
    if (auto time = dynamic_cast<const TimeValue*>(value))
    {
        return {name, Kind::Seconds, time->Get().GetNanoSeconds() / 1e9, {}};
    }
    const auto& text = dynamic_cast<const StringValue&>(*value);
    return {name, Kind::Text, 0, rust::String::lossy(text.Get())};
}

std::vector<ffi::Setting>
ToSettings(const std::map<std::string, Ptr<const AttributeValue>>& values)
{
    std::vector<ffi::Setting> settings;
    for (const auto& [name, value] : values)
    {
        settings.push_back(ToSetting(name, PeekPointer(value)));
    }
    return settings;
}

} // namespace

/// Keeps an attribute's value in the driver, and passes a change on to a running protocol.
class Driver::SettingAccessor : public AttributeAccessor
{
  public:
    explicit SettingAccessor(std::string name)
        : m_name(std::move(name))
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto driver = dynamic_cast<Driver*>(object);
        driver->m_settings[m_name] = value.Copy();
        if (driver->m_engine)
        {
            driver->Submit([driver](ffi::Engine& engine, uint64_t now) {
                engine.handle_settings(now, AsSlice(ToSettings(driver->m_settings)));
            });
        }
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        TypeId::AttributeInformation info;
        object->GetInstanceTypeId().LookupAttributeByName(m_name, &info);
        return info.checker->Copy(*dynamic_cast<const Driver*>(object)->m_settings.at(m_name),
                                  value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    std::string m_name; //!< The name of the attribute.
};

Ptr<const AttributeAccessor>
Driver::MakeSettingAccessor(const std::string& name)
{
    return Create<SettingAccessor>(name);
}

std::shared_ptr<ffi::Engine>
Driver::CreateEngine(uint64_t seed, uint64_t now) const
{
    auto engine = ffi::new_engine(m_protocol, AsSlice(ToSettings(m_settings)), seed, now);
    return {engine.into_raw(), [](ffi::Engine* raw) { rust::Box<ffi::Engine>::from_raw(raw); }};
}

std::string
Driver::CheckSettings() const
{
    try
    {
        CreateEngine(0, 0);
        return "";
    }
    catch (const rust::Error& error)
    {
        return m_protocol + ": " + error.what();
    }
}

} // namespace rustmanet
} // namespace ns3
