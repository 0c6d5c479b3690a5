// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_DEFAULTS_H
#define RUSTMANET_SCENARIO_DEFAULTS_H

#include "rustmanet-scenario-settings.h"

#include "ns3/object.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * \ingroup rustmanet
 * Makes sure that each ns-3 default among a run's attributes takes effect.
 *
 * It collects the objects of the classes that the defaults name, as ns-3 makes them, and then
 * reads the values back. A refusal ends the program, and names the scenario key to use if there is
 * one. Only one check may exist at a time.
 */
class DefaultsCheck
{
  public:
    /// Refuse the defaults of \p settings that the scenario bypasses, and begin to collect.
    explicit DefaultsCheck(const Settings& settings);
    ~DefaultsCheck();

    DefaultsCheck(const DefaultsCheck&) = delete;
    DefaultsCheck& operator=(const DefaultsCheck&) = delete;

    /// \return Whether \p settings set any default.
    static bool IsNeeded(const Settings& settings);

    /// Refuse a default of a class that has no object yet.
    void RefuseUnused() const;
    /// Refuse a default that no object of its class has kept. This ends the collecting.
    void RefuseOverwritten();

  private:
    /// An attribute, by its class and its name.
    using Default = std::pair<TypeId, std::string>;

    /// \return The defaults that \p settings name. ReadAttributes refuses what is malformed.
    static std::vector<Default> List(const Settings& settings);
    /// \return The collected objects of \p type and its subclasses.
    std::vector<Ptr<Object>> Find(TypeId type) const;

    std::vector<Default> m_defaults;    //!< What is left to check.
    std::vector<Ptr<Object>> m_objects; //!< The objects of their classes.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_DEFAULTS_H */
