// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-files.h"

#include "rustmanet-scenario-text.h"

#include "ns3/rustmanet-error.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <limits>
#include <unistd.h>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

namespace
{

/// Reads a file of words, and names the line of each mistake.
class LineReader
{
  public:
    /// Open \p path, which must begin with the name of \p format and a version up to \p newest.
    LineReader(const std::string& path, const std::string& format, int newest = 1)
        : m_path(path),
          m_file(path)
    {
        if (!NextLine() || !Skip(format))
        {
            Fail("expected \"" + format + " 1\" at the start of an ASCII or UTF-8 file");
        }
        m_version = NextNumber("a version", 1, newest);
    }

    /// \return The version of the file's format.
    int GetVersion() const
    {
        return m_version;
    }

    /// \return Whether there was another line that is not blank.
    bool NextLine()
    {
        constexpr std::string_view BYTE_ORDER_MARK = "\xef\xbb\xbf";
        for (m_number++; std::getline(m_file, m_line); m_number++)
        {
            m_rest = m_line;
            if (m_number == 1 && m_line.rfind(BYTE_ORDER_MARK, 0) == 0)
            {
                m_rest.remove_prefix(BYTE_ORDER_MARK.size());
            }
            Take(IsSpace);
            if (HasWord())
            {
                return true;
            }
        }
        if (!m_file.eof())
        {
            Refuse("cannot read " + m_path + ": " + std::strerror(errno));
        }
        return false;
    }

    /// \return Whether the line has more words.
    bool HasWord() const
    {
        return !m_rest.empty();
    }

    /// Pass over the next word if it is \p word. \return Whether it was.
    bool Skip(std::string_view word)
    {
        std::string_view before = m_rest;
        bool isThere = NextWord() == word;
        m_rest = isThere ? m_rest : before;
        return isThere;
    }

    /// \return The next word as a number from \p min to \p max, which is \p what.
    template <typename T>
    T NextNumber(const char* what, T min, T max)
    {
        std::string_view word = NextWord();
        auto number = ParseNumber<T>(word);
        if (!number || *number < min || *number > max)
        {
            Fail(std::string("expected ") + what + " from " + FormatNumber(min) + " to " +
                 FormatNumber(max) + ", not " + Quote(word));
        }
        return *number;
    }

    /// Make sure that the line has no more words.
    void EndLine() const
    {
        if (HasWord())
        {
            Fail("expected the end of the line, not " + Quote(m_rest));
        }
    }

    /// End the program because of \p problem on this line.
    [[noreturn]] void Fail(const std::string& problem) const
    {
        Refuse(m_path + ":" + std::to_string(m_number) + ": " + problem);
    }

  private:
    /// \return Whether \p c separates words.
    static bool IsSpace(char c)
    {
        return c == ' ' || c == '\t' || c == '\r';
    }

    /// \return The start of the rest of the line, as far as each character \p matches.
    template <typename Predicate>
    std::string_view Take(Predicate matches)
    {
        auto end = std::find_if_not(m_rest.begin(), m_rest.end(), matches);
        std::string_view start = m_rest.substr(0, end - m_rest.begin());
        m_rest.remove_prefix(start.size());
        return start;
    }

    /// \return The text up to the next space.
    std::string_view NextWord()
    {
        std::string_view word = Take([](char c) { return !IsSpace(c); });
        Take(IsSpace);
        return word;
    }

    std::string m_path;      //!< The file's name.
    std::ifstream m_file;    //!< The file.
    int m_version{0};        //!< The version of its format.
    size_t m_number{0};      //!< The number of the line.
    std::string m_line;      //!< The line.
    std::string_view m_rest; //!< What is left of it.
};

constexpr double MAX_TIME = 1e18;

/// Reads a waypoint file. Version 2 adds the lines that begin with "off".
class WaypointReader : public LineReader
{
  public:
    /// Open \p path, and read its first line.
    explicit WaypointReader(const std::string& path)
        : LineReader(path, "rustmanet-waypoints", 2),
          nodes(NextNumber<uint32_t>("a number of nodes", 2, 10'000)),
          m_backAt(nodes)
    {
        EndLine();
    }

    /// \return The next word as a node.
    uint32_t NextNode()
    {
        return NextNumber<uint32_t>("a node", 0, nodes - 1);
    }

    /// \return The absence that the line gives, if it is of that kind.
    std::optional<Outage> NextAbsence()
    {
        if (GetVersion() < 2 || !Skip("off"))
        {
            return std::nullopt;
        }
        uint32_t node = NextNode();
        double from = NextNumber("a time", 0.0, MAX_TIME);
        double until = HasWord() ? NextNumber("a time", 0.0, MAX_TIME)
                                 : std::numeric_limits<double>::infinity();
        EndLine();
        if (from < m_backAt[node] || until <= from)
        {
            Fail("a node's times off must be in order, and each must end after it begins");
        }
        m_backAt[node] = until;
        return Outage{node, from, until};
    }

    const uint32_t nodes; //!< The number of nodes.

  private:
    std::vector<double> m_backAt; //!< When each node's latest absence ends.
};

} // namespace

uint32_t
ReadWaypointNodeCount(const std::string& path)
{
    return WaypointReader(path).nodes;
}

std::vector<Outage>
ReadAbsences(const std::string& path)
{
    WaypointReader reader(path);
    std::vector<Outage> absences;
    while (reader.GetVersion() >= 2 && reader.NextLine())
    {
        if (auto absence = reader.NextAbsence())
        {
            absences.push_back(*absence);
        }
    }
    auto byNode = [](const Outage& a, const Outage& b) { return a.node < b.node; };
    std::stable_sort(absences.begin(), absences.end(), byNode);
    return absences;
}

std::vector<Trajectory>
ReadWaypointFile(const std::string& path)
{
    WaypointReader reader(path);
    std::vector<Trajectory> trajectories(reader.nodes);
    auto readCoordinate = [&reader] { return reader.NextNumber("a coordinate", -1e12, 1e12); };
    while (reader.NextLine())
    {
        if (reader.NextAbsence())
        {
            continue;
        }
        auto& trajectory = trajectories[reader.NextNode()];
        double earliest = trajectory.empty() ? 0 : trajectory.back().time;
        double time = reader.NextNumber("this node's next time", earliest, MAX_TIME);
        trajectory.push_back({time, readCoordinate(), readCoordinate(), readCoordinate()});
        reader.EndLine();
    }
    for (size_t node = 0; node < trajectories.size(); node++)
    {
        if (trajectories[node].empty())
        {
            Refuse(path + ": node " + std::to_string(node) + " has no waypoint");
        }
    }
    return trajectories;
}

MprSets
ReadMprFile(const std::string& path, uint32_t nodes)
{
    LineReader reader(path, "rustmanet-mprs");
    reader.EndLine();
    MprSets sets;
    while (reader.NextLine())
    {
        auto node = reader.NextNumber<uint32_t>("a node", 0, nodes - 1);
        auto [set, isNew] = sets.try_emplace(node);
        if (!isNew)
        {
            reader.Fail("node " + std::to_string(node) + " has a line already");
        }
        while (reader.HasWord())
        {
            set->second.push_back(reader.NextNumber<uint32_t>("an MPR", 0, nodes - 1));
            if (set->second.back() == node)
            {
                reader.Fail("node " + std::to_string(node) + " cannot be its own MPR");
            }
        }
    }
    return sets;
}

void
CheckWritable(const std::string& flag, const std::string& path)
{
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored))
    {
        Refuse(flag + ": " + path + " is a folder, not a file");
    }
    auto folder = std::filesystem::path(path).parent_path() / ".";
    bool exists = std::filesystem::exists(path, ignored);
    if (access(exists ? path.c_str() : folder.c_str(), W_OK) != 0)
    {
        Refuse(flag + ": cannot write " + path + ": " + std::strerror(errno));
    }
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
