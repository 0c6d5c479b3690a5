// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-flags.h"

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

/// A member of the Settings, as the user sees it.
struct Flag
{
    std::string name; //!< The name, with no dashes.
    std::
        variant<double Settings::*, uint32_t Settings::*, bool Settings::*, std::string Settings::*>
            member;                     //!< Where the value is kept.
    std::string help;                   //!< What --help says of it.
    double min{0};                      //!< A number's lowest value.
    double max{0};                      //!< A number's highest value.
    std::vector<std::string> choices{}; //!< The only values allowed, if any.
};

const std::vector<Flag>&
GetFlags()
{
    using S = Settings;
    static const std::vector<std::string> rates{"1", "2", "5.5", "11"};
    static const std::vector<std::string> motions{"static",
                                                  "random-waypoint",
                                                  "random-walk",
                                                  "waypoints"};
    static const std::vector<std::string> radios{"disk", "lossy", "log-distance"};
    static const std::vector<Flag> flags{
        {"protocol", &S::protocol, "The routing protocol's family"},
        {"attributes", &S::attributes, "The protocol's attributes, as Name=Value;Name=Value"},
        {"run", &S::run, "The run number, which chooses every random stream", 0, UINT32_MAX},
        {"nodes", &S::nodes, "The number of nodes, if not the waypoint file's or 25", 2, 1e4},
        {"duration", &S::duration, "When traffic and measurement end (s)", 1e-3, 1e6},
        {"warmup", &S::warmup, "When traffic and measurement begin (s)", 0, 1e6},
        {"width", &S::width, "The field's width (m)", 1e-3, 1e7},
        {"height", &S::height, "The field's height (m)", 1e-3, 1e7},
        {"mobility", &S::mobility, "The motion", 0, 0, motions},
        {"speedMin", &S::speedMin, "The lowest speed (m/s)", 1e-3, 1e4},
        {"speedMax", &S::speedMax, "The highest speed (m/s)", 1e-3, 1e4},
        {"pauseMin", &S::pauseMin, "Random waypoint's shortest pause (s)", 0, 1e6},
        {"pauseMax", &S::pauseMax, "Random waypoint's longest pause (s)", 0, 1e6},
        {"walkTime", &S::walkTime, "The length of a random walk's leg (s)", 1e-3, 1e6},
        {"waypointFile", &S::waypointFile, "The file for mobility=waypoints"},
        {"radio", &S::radio, "The channel", 0, 0, radios},
        {"range", &S::range, "The radio's range (m)", 1e-3, 1e7},
        {"alpha", &S::alpha, "lossy: the share of the range with no loss", 0, 1},
        {"pathLossExponent", &S::pathLossExponent, "log-distance: the exponent", 1, 10},
        {"fading", &S::fading, "log-distance: Nakagami's m, or 0 for no fading", 0, 1e3},
        {"dataRate", &S::dataRate, "The bit rate of unicasts (Mb/s)", 0, 0, rates},
        {"broadcastRate", &S::broadcastRate, "The bit rate of broadcasts (Mb/s)", 0, 0, rates},
        {"flows", &S::flows, "The number of flows between random pairs", 0, 1e5},
        {"flowPairs", &S::flowPairs, "These flows instead, as SOURCE:SINK,..."},
        {"packetRate", &S::packetRate, "Packets a second, over all flows", 1e-3, 1e6},
        {"packetSize", &S::packetSize, "The UDP payload (bytes)", 1, 2268},
        {"outages", &S::outages, "When nodes are off, as NODE:FROM:UNTIL,..."},
        {"droppers", &S::droppers, "Nodes that drop the data they should forward, as NODE,..."},
        {"fillArp", &S::fillArp, "Whether ARP caches are filled in advance"},
        {"mprFile", &S::mprFile, "MPR sets to impose on olsr"},
        {"pcap", &S::pcap, "The prefix of capture files to write"},
        {"netanim", &S::netanim, "The NetAnim file to write"},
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
                      flag.help + (flag.choices.empty() ? "" : ": " + Join(flag.choices)),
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
