// SPDX-License-Identifier: MIT

/**
 * \file
 * The attributes of a Driver: the protocol's settings, and those of its journal.
 */

#include "rustmanet-driver.h"
#include "rustmanet-error.h"
#include "rustmanet-ffi-private.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/integer.h"
#include "ns3/node-list.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <utility>

namespace ns3
{
namespace rustmanet
{
namespace
{

using Kind = ffi::SettingKind;

ffi::Setting
ToSetting(const std::string& name, const AttributeValue* value)
{
    if (auto flag = dynamic_cast<const BooleanValue*>(value))
    {
        return {name, Kind::Flag, flag->Get(), 0, {}};
    }
    if (auto count = dynamic_cast<const UintegerValue*>(value))
    {
        return {name, Kind::Count, count->Get(), 0, {}};
    }
    if (auto whole = dynamic_cast<const IntegerValue*>(value))
    {
        return {name, Kind::Whole, static_cast<uint64_t>(whole->Get()), 0, {}};
    }
    if (auto real = dynamic_cast<const DoubleValue*>(value))
    {
        return {name, Kind::Real, 0, real->Get(), {}};
    }
    if (auto time = dynamic_cast<const TimeValue*>(value))
    {
        return {name, Kind::Seconds, 0, time->Get().GetNanoSeconds() / 1e9, {}};
    }
    const auto& text = dynamic_cast<const StringValue&>(*value);
    return {name, Kind::Text, 0, 0, rust::String::lossy(text.Get())};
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

/// \return The value of \p setting, and the checker of its type. Rust checks the range.
std::pair<Ptr<AttributeValue>, Ptr<const AttributeChecker>>
FromSetting(const ffi::Setting& setting)
{
    switch (setting.kind)
    {
    case Kind::Flag:
        return {Create<BooleanValue>(setting.bits != 0), MakeBooleanChecker()};
    case Kind::Count:
        return {Create<UintegerValue>(setting.bits), MakeUintegerChecker<uint64_t>()};
    case Kind::Whole:
        return {Create<IntegerValue>(setting.bits), MakeIntegerChecker<int64_t>()};
    case Kind::Real:
        return {Create<DoubleValue>(setting.number), MakeDoubleChecker<double>()};
    case Kind::Seconds:
        return {Create<TimeValue>(NanoSeconds(std::llround(std::min(setting.number * 1e9, 9e18)))),
                MakeTimeChecker()};
    default:
        return {Create<StringValue>(std::string(setting.text)), MakeStringChecker()};
    }
}

} // namespace

/// Keeps an attribute's value in the driver, and passes a change on to a running protocol.
class Driver::SettingAccessor : public AttributeAccessor
{
  public:
    /// For the attribute \p name. With \p plain, its checker turns each value into that type.
    explicit SettingAccessor(std::string name, Ptr<const AttributeValue> plain = nullptr)
        : m_name(std::move(name)),
          m_plain(plain)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto driver = dynamic_cast<Driver*>(object);
        Ptr<AttributeValue> stored = m_plain ? m_plain->Copy() : value.Copy();
        if (m_plain && !GetChecker(object)->Copy(value, *stored))
        {
            return false;
        }
        driver->m_settings[m_name] = stored;
        if (driver->m_engine)
        {
            driver->Submit([driver](ffi::Engine& engine, uint64_t now) {
                engine.handle_settings(now, AsSlice(ToSettings(driver->m_settings)));
            });
            driver->ServeNeeds();
        }
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        return GetChecker(object)->Copy(*dynamic_cast<const Driver*>(object)->m_settings.at(m_name),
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
    Ptr<const AttributeChecker> GetChecker(const ObjectBase* object) const
    {
        TypeId::AttributeInformation info;
        object->GetInstanceTypeId().LookupAttributeByName(m_name, &info);
        return info.checker;
    }

    std::string m_name;                //!< The name of the attribute.
    Ptr<const AttributeValue> m_plain; //!< A value of the type that Rust takes, or null.
};

Ptr<const AttributeAccessor>
Driver::MakeSettingAccessor(const std::string& name)
{
    return Create<SettingAccessor>(name);
}

TypeId
Driver::AddSettings(TypeId type, const std::string& protocol, const OwnForms& ownForms)
{
    for (const auto& setting : ffi::describe_protocol(protocol).settings)
    {
        std::string name(setting.initial.name);
        std::string valid(setting.valid);
        auto [initial, checker] = FromSetting(setting.initial);
        auto accessor = MakeSettingAccessor(name);
        if (auto own = ownForms.find(name); own != ownForms.end())
        {
            checker = own->second;
            accessor = Create<SettingAccessor>(name, initial);
            auto plain = std::exchange(initial, checker->Create());
            checker->Copy(*plain, *initial);
        }
        std::string help = std::string(setting.help) + (valid.empty() ? "" : " [" + valid + "]");
        type.AddAttribute(name, help, *initial, accessor, checker);
    }
    return AddJournalAttributes(type);
}

void
Driver::FollowSettings(const std::set<std::string>& chosen)
{
    std::vector<rust::String> names(chosen.begin(), chosen.end());
    auto all = ToSettings(m_settings);
    for (const auto& changed : ffi::follow_settings(m_protocol, AsSlice(all), AsSlice(names)))
    {
        m_settings[std::string(changed.name)] = FromSetting(changed).first;
    }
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

bool
Driver::UsesLinkLayerFeedback() const
{
    return CheckSettings().empty() && CreateEngine(0, 0)->needs().link_failures;
}

TypeId
Driver::AddJournalAttributes(TypeId type)
{
    return type
        .AddAttribute(
            "JournalFile",
            "Where the node's inputs are recorded, for `rustmanet replay`. Empty: nowhere.",
            StringValue(""),
            MakeStringAccessor(&Driver::SetJournalFile, &Driver::GetJournalFile),
            MakeStringChecker())
        .AddAttribute("JournalNode",
                      "The id of the one node that heeds JournalFile. -1: any that has it set.",
                      IntegerValue(-1),
                      MakeIntegerAccessor(&Driver::m_journalNode),
                      MakeIntegerChecker<int32_t>(-1));
}

void
Driver::SetJournalFile(std::string path)
{
    if (m_engine && path != m_journalFile)
    {
        Refuse("attribute JournalFile cannot change in mid-run: a replay needs every input");
    }
    m_journalFile = std::move(path);
}

std::string
Driver::GetJournalFile() const
{
    return m_journalFile;
}

void
Driver::StartJournal()
{
    if (m_journalFile.empty())
    {
        return;
    }
    if (m_journalNode >= static_cast<int64_t>(NodeList::GetNNodes()))
    {
        Refuse("attribute JournalNode must be below the number of nodes, " +
               std::to_string(NodeList::GetNNodes()) + ", but is " + std::to_string(m_journalNode));
    }
    if (m_journalNode < 0 || static_cast<uint32_t>(m_journalNode) == m_nodeId)
    {
        Submit([this](ffi::Engine& engine, uint64_t) {
            engine.start_journal(rust::String::lossy(m_journalFile), m_nodeId);
        });
    }
}

} // namespace rustmanet
} // namespace ns3
