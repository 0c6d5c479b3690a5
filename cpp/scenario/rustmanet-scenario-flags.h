// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_FLAGS_H
#define RUSTMANET_SCENARIO_FLAGS_H

#include "rustmanet-scenario-json.h"
#include "rustmanet-scenario-settings.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// A flag that a program adds to those of the Settings.
struct ExtraFlag
{
    std::string name;   //!< The name, with no dashes.
    std::string help;   //!< What --help says of it.
    std::string* value; //!< Holds the default, and receives the value.
};

/**
 * Read a command line. A bad, unknown or repeated flag ends the program with one message.
 * \param argc The number of arguments.
 * \param argv The arguments.
 * \param usage What --help says of the program.
 * \param defaults The values of the flags that are not given.
 * \param extras The program's own flags.
 * \return The settings, not yet resolved.
 */
Settings ParseFlags(int argc,
                    char* argv[],
                    const std::string& usage,
                    Settings defaults = {},
                    const std::vector<ExtraFlag>& extras = {});

/// End the program if a member of \p settings is outside its own range.
void CheckEachFlag(const Settings& settings);

/// \return An object with each flag's value.
Json ToJson(const Settings& settings);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_FLAGS_H */
