// SPDX-License-Identifier: MIT

/**
 * \file
 * The part of Driver that has a node's inputs recorded.
 */

#include "rustmanet-driver.h"
#include "rustmanet-error.h"
#include "rustmanet-ffi-private.h"

#include "ns3/integer.h"
#include "ns3/node-list.h"
#include "ns3/string.h"

namespace ns3
{
namespace rustmanet
{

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
