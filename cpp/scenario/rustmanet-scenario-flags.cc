// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-flags.h"

#include "rustmanet-scenario-standards-private.h"
#include "rustmanet-scenario-text.h"

#include "ns3/command-line.h"
#include "ns3/rustmanet-error.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <variant>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// Where the value of a flag is kept.
using Member = std::
    variant<double Settings::*, uint32_t Settings::*, bool Settings::*, std::string Settings::*>;

/// A member of the Settings, as the user sees it.
struct Flag
{
    std::string name;                   //!< The name, with no dashes.
    Member member;                      //!< Where the value is kept.
    std::string help;                   //!< What --help says of it.
    double min{0};                      //!< A number's lowest value.
    double max{0};                      //!< A number's highest value.
    std::vector<std::string> choices{}; //!< The only values allowed, if any.
};

/// \return \p flag with the range or the choices that the schema gives as \p values.
Flag
Restrict(Flag flag, std::string_view values)
{
    if (auto words = Split(values, ' '); words.size() == 3 && words[1] == "to")
    {
        flag.min = ParseNumber<double>(words[0]).value();
        flag.max = ParseNumber<double>(words[2]).value();
    }
    else
    {
        auto choices = Split(values, '|');
        flag.choices = std::vector<std::string>(choices.begin(), choices.end());
    }
    return flag;
}

const std::vector<Flag>&
GetFlags()
{
    static const std::vector<Flag> flags{
#define RUSTMANET_SETTING(type, flag, initial, values, key, condition, title, help)                \
    Restrict({#flag, &Settings::flag, help}, values),
#include "rustmanet-scenario-schema.h"
    };
    return flags;
}

/// \return The value of \p flag as the user would write it.
std::string
GetText(const Flag& flag, const Settings& settings)
{
    if (auto text = std::get_if<std::string Settings::*>(&flag.member))
    {
        return settings.**text;
    }
    return std::visit([&](auto member) { return Json(settings.*member).GetText(); }, flag.member);
}

[[noreturn]] void
RefuseValue(const Flag& flag, const std::string& text)
{
    std::string range = "number from " + FormatNumber(flag.min) + " to " + FormatNumber(flag.max);
    std::string valid = "a " + range;
    if (!flag.choices.empty())
    {
        valid = "one of " + Join(flag.choices);
    }
    else if (std::holds_alternative<uint32_t Settings::*>(flag.member))
    {
        valid = "a whole " + range;
    }
    else if (std::holds_alternative<bool Settings::*>(flag.member))
    {
        valid = "true or false";
    }
    Refuse(flag.name + " must be " + valid + ", not " + Quote(text));
}

void
Check(const Flag& flag, const Settings& settings)
{
    std::string text = GetText(flag, settings);
    if (text == "null" && GetText(flag, {}) == text)
    {
        return; // It may be left out.
    }
    auto number = ParseNumber<double>(text);
    bool isInRange = flag.min == flag.max || (number && flag.min <= *number && *number <= flag.max);
    bool isChoice =
        flag.choices.empty() || std::count(flag.choices.begin(), flag.choices.end(), text) > 0;
    if (!isInRange || !isChoice)
    {
        RefuseValue(flag, text);
    }
}

bool
Read(const std::string& text, std::string& value)
{
    value = text;
    return true;
}

bool
Read(const std::string& text, bool& value)
{
    value = text.empty() || text == "true" || text == "1";
    return value || text == "false" || text == "0";
}

template <typename T>
bool
Read(const std::string& text, T& value)
{
    auto number = ParseNumber<T>(text);
    value = number.value_or(0);
    return number.has_value();
}

void
SetFlag(const Flag& flag, const std::string& text, Settings& settings)
{
    if (!std::visit([&](auto member) { return Read(text, settings.*member); }, flag.member))
    {
        RefuseValue(flag, text);
    }
    Check(flag, settings);
}

/// A flag's value. CommandLine would cut a plain string at its first space.
struct Text
{
    std::string value;   //!< The default, until the flag is given.
    bool isGiven{false}; //!< Whether it was.
};

std::istream&
operator>>(std::istream& in, Text& text)
{
    text = {std::string(std::istreambuf_iterator<char>(in), {}), true};
    return in;
}

std::ostream&
operator<<(std::ostream& out, const Text& text)
{
    return out << text.value;
}

/// CommandLine passes over stray words, and answers an unknown flag with its whole help.
void
CheckNames(const std::vector<std::string>& arguments, const std::map<std::string, Text>& known)
{
    std::set<std::string> given;
    for (const auto& argument : arguments)
    {
        std::string name = argument.substr(0, argument.find('='));
        bool isKnown = name.rfind("--", 0) == 0 && known.count(name.substr(2)) > 0;
        if (!isKnown && name != "--help" && name != "--PrintHelp")
        {
            Refuse("unknown flag " + Quote(name) + "; write --name=value, and see --help");
        }
        if (!given.insert(name).second)
        {
            Refuse(name + " is given twice");
        }
    }
}

} // namespace

Settings
ParseFlags(int argc,
           char* argv[],
           const std::string& usage,
           Settings defaults,
           const std::vector<ExtraFlag>& extras)
{
    Settings settings = std::move(defaults);
    CommandLine line;
    line.Usage(usage);
    std::map<std::string, Text> texts;
    for (const auto& [name, help, value] : extras)
    {
        line.AddValue(name, help, texts[name] = {*value});
    }
    for (const auto& flag : GetFlags())
    {
        line.AddValue(flag.name,
                      flag.help + (flag.choices.empty() ? "" : " One of " + Join(flag.choices)),
                      texts[flag.name] = {GetText(flag, settings)});
    }
    CheckNames({argv + 1, argv + argc}, texts);
    line.Parse(argc, argv);

    for (const auto& extra : extras)
    {
        *extra.value = texts[extra.name].value;
    }
    for (const auto& flag : GetFlags())
    {
        if (const Text& text = texts[flag.name]; text.isGiven)
        {
            SetFlag(flag, text.value, settings);
        }
    }
    if (texts["range"].isGiven && texts["txPower"].isGiven)
    {
        Refuse("give range or txPower, not both: the one follows from the other");
    }
    if (texts["standard"].isGiven)
    {
        const Standard& standard = GetStandard(settings);
        settings.dataRate = texts["dataRate"].isGiven ? settings.dataRate : standard.data.usual;
        double usual = IsDraft(settings) ? settings.dataRate : standard.broadcast.usual;
        settings.broadcastRate = texts["broadcastRate"].isGiven ? settings.broadcastRate : usual;
    }
    return settings;
}

void
CheckEachFlag(const Settings& settings)
{
    for (const auto& flag : GetFlags())
    {
        Check(flag, settings);
    }
}

Json
ToJson(const Settings& settings)
{
    Json json = Json::Object();
    for (const auto& flag : GetFlags())
    {
        json.Add(flag.name,
                 std::visit([&](auto member) { return Json(settings.*member); }, flag.member));
    }
    return json;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
