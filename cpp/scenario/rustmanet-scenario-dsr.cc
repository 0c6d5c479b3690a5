// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-dsr-private.h"

#include "ns3/dsr-routing.h"
#include "ns3/ipv4-static-routing.h"
#include "ns3/pointer.h"
#include "ns3/rustmanet-compat.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace rustmanet
{

namespace
{

using Bytes = std::vector<uint8_t>;

/// Up to ns-3.37, DSR's own clean-up may abort the program at a trace source that is obsolete.
class Dsr : public dsr::DsrRouting
{
    void DoDispose() override
    {
        SetNode(nullptr);
        SetDownTarget({});
        IpL4Protocol::DoDispose();
    }
};

/**
 * Makes ns-3's DSR a routing protocol like the others.
 *
 * DSR sits between UDP and IP, above static routes, and cannot exist without a node that has its
 * address. So this class has its attributes, and installs it when the simulation begins.
 */
class DsrInstaller : public Ipv4StaticRouting
{
  public:
    /// \return The object TypeId.
    static TypeId GetTypeId()
    {
        static TypeId tid = AddDsrAttributes(TypeId("ns3::rustmanet::DsrInstaller")
                                                 .SetParent<Ipv4StaticRouting>()
                                                 .SetGroupName("Rustmanet")
                                                 .AddConstructor<DsrInstaller>());
        return tid;
    }

    void SetIpv4(Ptr<Ipv4> ipv4) override
    {
        Ipv4StaticRouting::SetIpv4(ipv4);
        auto node = ipv4->GetObject<Node>();
        Simulator::ScheduleWithContext(node->GetId(),
                                       Time(0),
                                       &DsrInstaller::Install,
                                       Ptr<DsrInstaller>(this),
                                       node);
    }

    /// Fix the streams from \p first on. \return The number used.
    int64_t AssignStreams(int64_t first)
    {
        m_stream = first;
        return 1;
    }

  private:
    /// Keeps an attribute's value for DSR.
    class Keeper : public AttributeAccessor
    {
      public:
        explicit Keeper(const TypeId::AttributeInformation& attribute)
            : m_name(attribute.name),
              m_checker(attribute.checker)
        {
        }

        bool Set(ObjectBase* object, const AttributeValue& value) const override
        {
            dynamic_cast<DsrInstaller&>(*object).m_values[m_name] = value.Copy();
            return true;
        }

        bool Get(const ObjectBase* object, AttributeValue& value) const override
        {
            return m_checker->Copy(*dynamic_cast<const DsrInstaller&>(*object).m_values.at(m_name),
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
        std::string m_name;                    //!< The attribute.
        Ptr<const AttributeChecker> m_checker; //!< Copies its values.
    };

    /// \return \p type, with those of DSR's attributes that are plain values.
    static TypeId AddDsrAttributes(TypeId type)
    {
        TypeId dsr = dsr::DsrRouting::GetTypeId();
        for (size_t i = 0; i < dsr.GetAttributeN(); i++)
        {
            if (auto it = dsr.GetAttribute(i); !DynamicCast<const PointerValue>(it.initialValue))
            {
                type.AddAttribute(it.name,
                                  it.help,
                                  *it.initialValue,
                                  Create<Keeper>(it),
                                  it.checker);
            }
        }
        return type;
    }

    void Install(Ptr<Node> node)
    {
        auto agent = CreateObject<Dsr>();
        for (const auto& [name, value] : m_values)
        {
            agent->SetAttribute(name, *value);
        }
        for (const char* name :
             {"ns3::UdpL4Protocol", "ns3::TcpL4Protocol", "ns3::Icmpv4L4Protocol"})
        {
            auto above = node->GetObject<IpL4Protocol>(TypeId::LookupByName(name));
            above->SetDownTarget(MakeCallback(&dsr::DsrRouting::Send, PeekPointer(agent)));
        }
        node->AggregateObject(agent);
        agent->AssignStreams(m_stream);
    }

    AttributeValues m_values; //!< DSR's attributes.
    int64_t m_stream{-1};     //!< Its stream, or -1 for any.
};

// ns-3's fixed header differs from that of RFC 4728 §6.1: it has the next header, a type, two node
// numbers, and the length of the options with its low byte first.
constexpr size_t FIXED_HEADER_SIZE = 8;
constexpr uint8_t DATA_TYPE = 2;

std::optional<size_t>
MeasureWrapping(const Bytes& bytes)
{
    if (bytes.size() < FIXED_HEADER_SIZE || bytes[1] != DATA_TYPE)
    {
        return std::nullopt;
    }
    return FIXED_HEADER_SIZE + (bytes[6] | bytes[7] << 8);
}

/// A packet is named after its first option. Without data, a source route leads an error.
std::vector<Message>
ReadMessages(uint16_t, const Bytes& bytes)
{
    static const std::map<uint8_t, const char*> names{{1, "rreq"},
                                                      {2, "rrep"},
                                                      {3, "rerr"},
                                                      {32, "ack"},
                                                      {96, "rerr"}};
    auto name =
        bytes.size() > FIXED_HEADER_SIZE ? names.find(bytes[FIXED_HEADER_SIZE]) : names.end();
    return {{name == names.end() ? "other" : name->second}};
}

} // namespace

ProtocolFamily
DescribeDsr()
{
    ProtocolFamily family;
    family.name = "ns3-dsr";
    family.typeName = DsrInstaller::GetTypeId().GetName();
    family.presets = {{family.name, "ns-3's own DSR, whose packets carry their routes", {}}};
    family.ipProtocol = dsr::DsrRouting::PROT_NUMBER;
    family.shortestInterval = MilliSeconds(1);
    family.readMessages = &ReadMessages;
    family.create = [](Ptr<Node>, const AttributeValues& values) {
        auto installer = CreateObject<DsrInstaller>();
        for (const auto& [name, value] : values)
        {
            installer->SetAttribute(name, *value);
        }
        return installer;
    };
    family.assignStreams = [](Ptr<Object> instance, int64_t stream) {
        return DynamicCast<DsrInstaller>(instance)->AssignStreams(stream);
    };
    family.feedbackSwitch = "LinkAcknowledgment";
    family.measureWrapping = &MeasureWrapping;
    family.maxNodes = 256; // It takes higher node numbers for the address 0.0.0.0.
    return family;
}

} // namespace rustmanet
} // namespace ns3
