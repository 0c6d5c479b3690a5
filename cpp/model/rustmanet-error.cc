// SPDX-License-Identifier: MIT

#include "rustmanet-error.h"

#include "ns3/fatal-impl.h"

#include <cstdlib>
#include <iostream>

namespace ns3
{
namespace rustmanet
{

void
Refuse(const std::string& message)
{
    std::cout.flush();
    std::cerr << "rustmanet: " << message << std::endl;
    FatalImpl::FlushStreams();
    // The static destructors of ns-3 are not safe to run from inside an event.
    std::_Exit(2);
}

} // namespace rustmanet
} // namespace ns3
