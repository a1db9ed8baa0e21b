// The C interface: counted arrays to commands and back, and exceptions to return values.
#include <algorithm>
#include <any>
#include <bit>

#include "oni/bindings/connection.hpp"

namespace {

thread_local std::string last_error;

template <class Job>
int guarded(Job job) {
  try {
    return job();
  } catch (const std::exception& error) {
    last_error = error.what();
    return oni_connection::grade_of(error);
  }
}

std::uint32_t from_c(std::uint32_t number) { return number; }
std::string from_c(const char* text) { return text != nullptr ? text : ""; }
oni::Matrix from_c(const oni_matrix& matrix) { return std::to_array(matrix.m); }
oni::Point from_c(const oni_point& p) {
  return {{p.x, p.y, p.z}, p.textured != 0 ? std::optional(std::array{p.s, p.t}) : std::nullopt};
}
oni::Data from_c(const oni_bytes& bytes) {
  return oni::Data::from_bytes({static_cast<const std::byte*>(bytes.items), bytes.count});
}
template <class Array>
requires requires(Array array) { array.items[0]; }
auto from_c(const Array& array) {
  std::vector<decltype(from_c(array.items[0]))> items;
  items.reserve(array.count);
  for (const auto& item : std::span(array.items, array.count)) items.push_back(from_c(item));
  return items;
}
template <class Array>
auto from_c(const Array* array) {
  return array != nullptr ? std::optional(from_c(*array)) : std::nullopt;
}

template <class Command, class... Fields>
int send(oni_connection* connection, const Fields&... fields) {
  return guarded([&] {
    connection->send(Command{from_c(fields)...});
    return 0;
  });
}

/// Makes the C form of fields, and keeps what it points to.
class Views {
 public:
  static std::uint32_t of(std::uint32_t number) { return number; }
  static const char* of(const std::string& text) { return text.c_str(); }
  static const char* of(const std::optional<std::string>& text) {
    return text ? text->c_str() : nullptr;
  }
  static oni_matrix of(const oni::Matrix& matrix) { return std::bit_cast<oni_matrix>(matrix); }
  static oni_point of(const oni::Point& p) {
    const auto [s, t] = p.texture.value_or(std::array{0.0, 0.0});
    return {p.position[0], p.position[1], p.position[2], p.texture ? 1 : 0, s, t};
  }
  oni_bytes of(const oni::Data& data) { return {keep(data.unpack<char>()).data(), data.size()}; }
  oni_names of(const oni::Names& items) { return list<oni_names>(items); }
  oni_trafos of(const oni::Trafos& items) { return list<oni_trafos>(items); }
  oni_trafo_lists of(const std::vector<oni::Trafos>& items) { return list<oni_trafo_lists>(items); }
  oni_polygon of(const std::vector<oni::Point>& items) { return list<oni_polygon>(items); }
  oni_polygons of(const std::vector<std::vector<oni::Point>>& items) {
    return list<oni_polygons>(items);
  }
  template <class T>
  const auto* of(const std::optional<T>& value) {
    return value ? &keep(of(*value)) : nullptr;
  }

 private:
  template <class T>
  const T& keep(T value) {
    return *std::any_cast<T>(&kept_.emplace_back(std::move(value)));
  }
  template <class Array, class Items>
  Array list(const Items& items) {
    std::vector<std::remove_cvref_t<decltype(*Array().items)>> made;
    made.reserve(items.size());
    for (const auto& item : items) made.push_back(of(item));
    return {keep(std::move(made)).data(), items.size()};
  }

  std::deque<std::any> kept_;
};

void call_back(oni_connection& connection, void* data, const oni::Command& command) {
  const oni_callbacks& rx = connection.callbacks;
  bool taken = false;
  Views views;
  const auto call = [&](auto callback, const auto&... fields) {
    taken = callback != nullptr;
    if (taken) callback(&connection, data, views.of(fields)...);
  };
  const auto whole = [&](auto callback, const auto& typed) {
    std::apply([&](const auto&... fields) { call(callback, fields...); }, typed.fields());
  };
  oni::dispatch(
      command, [&](const oni::NtSet& c) { whole(rx.rx_NTset, c); },
      [&](const oni::AddPrim& c) { whole(rx.rx_addPrim, c); },
      [&](const oni::CombPrim& c) { call(rx.rx_combPrim, c.name, c.primitives, c.trafos); },
      [&](const oni::CreateTex& c) { whole(rx.rx_createTex, c); },
      [&](const oni::LoadTex& c) { whole(rx.rx_loadTex, c); },
      [&](const oni::Create& c) { whole(rx.rx_create, c); },
      [&](const oni::Modify& c) { whole(rx.rx_modify, c); },
      [&](const oni::Set& c) { whole(rx.rx_set, c); },
      [&](const oni::Destroy& c) { whole(rx.rx_destroy, c); },
      [&](const oni::CreateComp& c) { whole(rx.rx_createComp, c); },
      [&](const oni::Start&) { call(rx.rx_start); }, [&](const oni::Pause&) { call(rx.rx_pause); },
      [&](const oni::Stop&) { call(rx.rx_stop); }, [&](const oni::Faster&) { call(rx.rx_faster); },
      [&](const oni::Slower&) { call(rx.rx_slower); },
      [&](const oni::Tick& c) { whole(rx.rx_tick, c); },
      [&](const oni::CreateMany& c) { whole(rx.rx_createMany, c); },
      [&](const oni::Paint& c) { whole(rx.rx_paint, c); });
  if (!taken && rx.rx_text != nullptr) call(rx.rx_text, oni::to_text(command));
}

template <class Open>
oni_connection* opened(unsigned flags, const oni_callbacks* callbacks, Open open) {
  std::unique_ptr<oni_connection> connection;
  const int error = guarded([&] {
    connection = std::make_unique<oni_connection>(flags, callbacks);
    open(*connection);
    return 0;
  });
  return error == 0 ? connection.release() : nullptr;
}

std::vector<oni_connection*> one_or_all(oni_connection* connection) {
  return connection != nullptr ? std::vector{connection} : oni_connection::all();
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names of the commands
oni_connection* oni_makeconnect(const char* host, int port, unsigned flags,
                                const oni_callbacks* callbacks) {
  return opened(flags, callbacks, [&](oni_connection& made) { made.connect(from_c(host), port); });
}

oni_connection* oni_getconnect(int port, unsigned flags, const oni_callbacks* callbacks) {
  return opened(flags, callbacks, [&](oni_connection& made) { made.accept(port); });
}

oni_connection* oni_open(int argc, char* const* argv, unsigned flags,
                         const oni_callbacks* callbacks) {
  return opened(flags, callbacks, [&](oni_connection& made) { made.open({argv, argv + argc}); });
}

int oni_closeconnect(oni_connection* c) {
  int worst = 0;
  for (oni_connection* one : one_or_all(c)) {
    const std::unique_ptr<oni_connection> owned(one);
    worst = std::min(worst, guarded([&] {
                       owned->finish();
                       return 0;
                     }));
  }
  return worst;
}

int oni_recv(oni_connection* c, void* data, int most, int milliseconds) {
  return guarded([&] {
    return oni_connection::receive(
        one_or_all(c), most, milliseconds,
        [&](oni_connection& from, const oni::Command& command) { call_back(from, data, command); });
  });
}

const char* oni_error() { return last_error.c_str(); }

int oni_NTset(oni_connection* c, oni_names nonterminals) {
  return send<oni::NtSet>(c, nonterminals);
}
int oni_addPrim(oni_connection* c, const char* name, oni_polygons polygons, oni_names textures) {
  return send<oni::AddPrim>(c, name, polygons, textures);
}
int oni_combPrim(oni_connection* c, const char* name, oni_names primitives,
                 oni_trafo_lists trafos) {
  return send<oni::CombPrim>(c, name, primitives, trafos);
}
int oni_createTex(oni_connection* c, const char* name, uint32_t height, uint32_t width,
                  oni_bytes pixels, uint32_t type) {
  return send<oni::CreateTex>(c, name, height, width, pixels, type);
}
int oni_loadTex(oni_connection* c, const char* name, const char* path) {
  return send<oni::LoadTex>(c, name, path);
}
int oni_create(oni_connection* c, const char* name, const char* primitive, oni_trafos trafos,
               oni_names nonterminals, oni_trafo_lists site_trafos) {
  return send<oni::Create>(c, name, primitive, trafos, nonterminals, site_trafos);
}
int oni_modify(oni_connection* c, const char* name, oni_trafos trafos) {
  return send<oni::Modify>(c, name, trafos);
}
int oni_set(oni_connection* c, const char* name, const char* primitive, const oni_trafos* trafos,
            const oni_names* nonterminals, const oni_trafo_lists* site_trafos) {
  return guarded([&] {
    c->send(oni::Set{from_c(name),
                     primitive != nullptr ? std::optional<std::string>(primitive) : std::nullopt,
                     from_c(trafos), from_c(nonterminals), from_c(site_trafos)});
    return 0;
  });
}
int oni_destroy(oni_connection* c, const char* name, uint32_t type) {
  return send<oni::Destroy>(c, name, type);
}
int oni_createComp(oni_connection* c, const char* name, oni_names entities) {
  return send<oni::CreateComp>(c, name, entities);
}
int oni_start(oni_connection* c) { return send<oni::Start>(c); }
int oni_pause(oni_connection* c) { return send<oni::Pause>(c); }
int oni_stop(oni_connection* c) { return send<oni::Stop>(c); }
int oni_faster(oni_connection* c) { return send<oni::Faster>(c); }
int oni_slower(oni_connection* c) { return send<oni::Slower>(c); }
int oni_tick(oni_connection* c, uint32_t type) { return send<oni::Tick>(c, type); }
int oni_createMany(oni_connection* c, const char* name, const char* primitive, const char* layout,
                   oni_bytes places, const oni_bytes* colours) {
  return send<oni::CreateMany>(c, name, primitive, layout, places, colours);
}
int oni_paint(oni_connection* c, const char* name, const char* texture) {
  return send<oni::Paint>(c, name, texture);
}
int oni_material(oni_connection* c, const char* name, double red, double green, double blue,
                 double alpha, const char* made_of) {
  return guarded([&] {
    const std::array colour{red, green, blue, alpha};
    oni::CreateMat made{from_c(name) + '{' + from_c(made_of) + '}',
                        "",
                        colour,
                        colour,
                        {0.25, 0.25, 0.25, 1},
                        {0, 0, 0, 1},
                        40};
    c->send(made);
    made.texture = std::exchange(made.name, from_c(name));
    c->send(made);
    return 0;
  });
}
int oni_text(oni_connection* c, const char* text) {
  return guarded([&] {
    c->send(oni::decode(from_c(text)));
    return 0;
  });
}
// NOLINTEND(readability-identifier-naming)
