// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_ATTRIBUTES_H
#define RUSTMANET_SCENARIO_ATTRIBUTES_H

#include "ns3/object.h"

#include <map>
#include <string>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// Attribute values as text, by name.
using AttributeMap = std::map<std::string, std::string>;

/**
 * Read a list of attributes. ns-3 aborts on most bad values and misreads the others, so each is
 * checked here, and a mistake ends the program with one message.
 *
 * \param text "Name=Value;Name=Value". A full name, such as "ns3::WifiMacQueue::MaxDelay", sets
 * that default for the rest of the process.
 * \param type The class that the short names belong to.
 * \return The attributes that have short names.
 */
AttributeMap ReadAttributes(const std::string& text, TypeId type);

/// \return The value of each attribute of \p object that ReadAttributes could set.
AttributeMap GetAttributes(Ptr<const Object> object);

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_ATTRIBUTES_H */
