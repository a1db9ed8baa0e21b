#include <fmt/core.h>

#include <set>

#include "arranger/operators/operators.hpp"
#include "arranger/operators/variants.hpp"
#include "base/text.hpp"

namespace arranger {
namespace {

using Id = Variants::Id;

/// Gives a host entity a new primitive: its own, and a variant in each site. So what fills the
/// sites moves and goes with the host, and each variant is sent once however often it stands.
class Substitutor : public Operator {
 public:
  explicit Substitutor(Context& context)
      : context_(context), variants_(context), depth_(context.values().integer("Depth")) {}

  void work() override {
    while (context_.can_send() && (held_ || context_.peek(0) != nullptr)) {
      if (!held_) {
        Message message = context_.take(0);
        if (oni::is<oni::Tick>(message.command)) warn_of_idle_classes(oni::is_end(message.command));
        if (oni::is_end(message.command)) return context_.finish();
        try {
          accept(std::move(message));
        } catch (const oni::BadMessage& error) {
          context_.log(fmt::format("warning: skipped a message: {}", error.what()));
        }
      }
      if (held_ && !release()) break;
    }
    variants_.start_jobs();
  }

 private:
  struct Filling {
    Id variant;
    scene::Affine place;
  };
  struct Host {
    std::string primitive;
    std::string paint;
    oni::Names nonterminals;
    std::vector<oni::Trafos> trafos;
    std::vector<Filling> fillings;
  };
  /// What is known of one scope of the incoming stream.
  struct Table {
    std::unordered_map<std::string, Host> hosts;
    std::set<std::string> defined;
  };

  /// While there are no sites at all, they may still come.
  void warn_of_idle_classes(bool at_end) {
    if (std::exchange(checked_, seen_.size()) == seen_.size() && !(at_end && seen_.empty())) return;
    const std::vector<std::string> seen(seen_.begin(), seen_.end());
    if (!seen.empty() && std::ranges::all_of(seen, [&](const std::string& one) {
          return variants_.choose(one, 0).has_value();
        }))
      return;
    for (Reporter* one : context_.classes()) {
      const std::string wanted = one->values().text("Nonterminal");
      if (seen_.contains(wanted)) continue;
      one->log(fmt::format("warning: it fills nothing, since no site is called '{}'{}", wanted,
                           base::suggestion(wanted, seen)));
    }
  }

  std::optional<Id> choose(const scene::Site& site, std::uint64_t turn) {
    if (seen_.size() < 1000) seen_.insert(site.nonterminal);
    return variants_.choose(site.nonterminal, turn);
  }

  /// Passes a message on, or holds it until the variants of its entity are there.
  void accept(Message message) {
    Table& table = tables_[message.scope];
    std::string name;
    oni::dispatch(
        message.command,
        [&](oni::Create& c) {
          place(table.hosts[name = c.name] = {c.primitive, "", c.nonterminals, c.site_trafos},
                c.nonterminals, c.site_trafos);
          if (table.hosts[name].fillings.empty()) name.clear();
        },
        [&](oni::Set& c) { name = change(table, c); },
        [&](oni::Paint& c) {
          const auto host = table.hosts.find(c.name);
          if (host == table.hosts.end() || host->second.fillings.empty()) return;
          host->second.paint = c.texture;
          name = c.name;
        },
        [&](oni::Destroy& c) { table.hosts.erase(c.name); },
        [&](oni::Clear& c) {
          std::erase_if(table.hosts,
                        [&](const auto& entry) { return entry.first.starts_with(c.prefix); });
          table.defined.clear();
          if (c.prefix.empty()) turns_.clear();
        },
        [&](oni::NtSet& c) {
          std::erase_if(c.names, [&](const std::string& one) { return variants_.choose(one, 0); });
        });
    if (name.empty()) return context_.send(std::move(message));
    if (oni::is<oni::Paint>(message.command)) message.command = oni::Set{name};
    for (const oni::Command& rider : message.riders) {
      if (const auto* paint = std::get_if<oni::Paint>(&rider))
        table.hosts[name].paint = paint->texture;
    }
    std::erase_if(message.riders, oni::is<oni::Paint>);
    held_ = {std::move(message), name};
  }

  /// Returns the entity's name if it has, or had, fillings that the change touches.
  std::string change(Table& table, oni::Set& set) {
    const auto found = table.hosts.find(set.name);
    if (found == table.hosts.end() || !(set.primitive || set.nonterminals || set.site_trafos))
      return "";
    Host& host = found->second;
    const bool was_filled = !host.fillings.empty();
    if (set.primitive) host.primitive = *set.primitive;
    if (set.nonterminals || set.site_trafos) {
      host.nonterminals = set.nonterminals.value_or(host.nonterminals);
      host.trafos = host.nonterminals.empty() ? std::vector<oni::Trafos>()
                                              : set.site_trafos.value_or(host.trafos);
      place(host, set.nonterminals.emplace(), set.site_trafos.emplace());
    }
    return was_filled || !host.fillings.empty() ? set.name : "";
  }

  /// Chooses the host's fillings. The sites without a class stay in the message.
  void place(Host& host, oni::Names& names_left, std::vector<oni::Trafos>& trafos_left) {
    const auto sites = scene::sites_from_wire(host.nonterminals, host.trafos);
    host.fillings.clear();
    names_left.clear();
    trafos_left.clear();
    for (const scene::Site& site : sites) {
      if (const auto id = choose(site, turns_[site.nonterminal]++)) {
        host.fillings.push_back({*id, site.entity_from_site});
      } else {
        names_left.push_back(site.nonterminal);
        trafos_left.push_back(scene::to_wire(site.entity_from_site));
      }
    }
  }

  bool release() {
    auto& [message, name] = *held_;
    const Host& host = tables_[message.scope].hosts[name];
    oni::CombPrim filled{fmt::format("{}~{}", name, context_.values().name())};
    if (!add_fillings(filled, host.fillings, 1, message.scope)) return false;
    if (!host.primitive.empty()) {
      filled.primitives.push_back(host.primitive);
      filled.trafos.emplace_back();
      if (!host.paint.empty()) {
        filled.coats.resize(filled.primitives.size());
        filled.coats.back().texture = host.paint;
      }
    }
    oni::dispatch(
        message.command, [&](oni::Create& c) { c.primitive = filled.name; },
        [&](oni::Set& c) { c.primitive = filled.name; });
    context_.send({std::move(filled), message.scope});
    context_.send(std::move(message));
    held_.reset();
    return true;
  }

  /// Asks for all that is missing at once, and returns whether nothing was.
  bool add_fillings(oni::CombPrim& group, const std::vector<Filling>& fillings, int level,
                    Scope scope) {
    std::map<Id, std::optional<std::string>> names;
    bool complete = true;
    for (const Filling& filling : fillings) {
      const auto [entry, is_new] = names.try_emplace(filling.variant);
      if (is_new) entry->second = define(filling.variant, level, scope);
      complete = complete && entry->second;
      if (!complete || entry->second->empty()) continue;
      group.primitives.push_back(*entry->second);
      group.trafos.push_back(scene::to_wire(filling.place));
    }
    return complete;
  }

  /// The name of a variant with its own sites filled: "" if it failed, nothing if it is not ready.
  std::optional<std::string> define(const Id& id, int level, Scope scope) {
    const Variants::Result* result = variants_.get(id);
    if (result == nullptr) return std::nullopt;
    if (!result->root) return "";
    std::set<std::string>& defined = tables_[scope].defined;
    std::string own =
        fmt::format("~{}/{}/{}", context_.values().name(), variants_.class_name(id), id.second);
    if (defined.insert(own).second) {
      scene::define_as(own, *result->root, [&](const oni::Command& command) {
        context_.send({command, scope});
      });
    }
    if (level == depth_ || result->sites.empty()) return own;
    std::string name = fmt::format("{}/{}", own, level);
    if (defined.contains(name)) return name;
    std::vector<Filling> fillings;
    std::uint64_t turn = (id.second + 1) * 1'000'003 % 999'999'937;
    for (const scene::Site& site : result->sites) {
      if (const auto inner = choose(site, turn++))
        fillings.push_back({*inner, site.entity_from_site});
    }
    oni::CombPrim group{name, {own}, {oni::Trafos{}}};
    if (!add_fillings(group, fillings, level + 1, scope)) return std::nullopt;
    context_.send({std::move(group), scope});
    defined.insert(name);
    return name;
  }

  Context& context_;
  Variants variants_;
  int depth_;
  std::map<Scope, Table> tables_;
  std::map<std::string, std::uint64_t> turns_;
  /// The names of sites, and how many of them there were at the last tick.
  std::set<std::string> seen_;
  std::size_t checked_ = 0;
  std::optional<std::pair<Message, std::string>> held_;
};

}  // namespace

void add_substitutor(Catalogue& catalogue) {
  catalogue.add({"NonterminalSubstitutor",
                 Role::substitutor,
                 "Fills the sites of a stream with the results of its generator classes",
                 {{"Depth", Key::Type::integer, "3",
                   "The levels to fill, where results have sites of their own", 1, 64}},
                 make<Substitutor>});
  std::vector<Key> keys = job_keys();
  keys.insert(keys.begin(),
              {{.name = "Nonterminal",
                .help = "The sites that it fills; classes of one nonterminal take turns",
                .required = true},
               {"Variants", Key::Type::integer, "4",
                "The seeds to derive and share among the sites; 0 is one a site", 0, 1e6}});
  catalogue.add({"GeneratorClass", Role::generator_class,
                 "A generator program that a substitutor runs to fill sites", keys});
}

}  // namespace arranger
