// ONIinterface.h: lists that end with NULL, to and from the counted arrays of oni.h.
#include <map>
#include <memory>
#include <vector>

#include "oni/bindings/c/oni.h"
#define ONI_KEEP_COUNTED_NAMES
#include "oni/bindings/c/ONIinterface.h"

namespace {

/// Converts fields either way, and keeps what they point to.
class Lists {
 public:
  oni_names counted(const char** list) {
    std::size_t count = 0;
    while (list != nullptr && list[count] != nullptr) ++count;
    return {list, count};
  }
  oni_trafos counted(oni_matrix** list) { return gathered<oni_trafos>(list); }
  oni_trafo_lists counted(oni_matrix*** list) { return gathered<oni_trafo_lists>(list); }
  oni_polygon counted(oni_point** list) { return gathered<oni_polygon>(list); }
  oni_polygons counted(oni_point*** list) { return gathered<oni_polygons>(list); }

  // The handbook's callbacks do not say const, though they only read.
  static std::uint32_t listed(std::uint32_t number) { return number; }
  static char* listed(const char* text) { return const_cast<char*>(text); }
  static oni_matrix* listed(const oni_matrix& matrix) { return const_cast<oni_matrix*>(&matrix); }
  static oni_point* listed(const oni_point& corner) { return const_cast<oni_point*>(&corner); }
  static unsigned char* listed(oni_bytes bytes) {
    return static_cast<unsigned char*>(const_cast<void*>(bytes.items));
  }
  char** listed(oni_names array) { return ended<char*>(array); }
  oni_matrix** listed(oni_trafos array) { return ended<oni_matrix*>(array); }
  oni_matrix*** listed(oni_trafo_lists array) { return ended<oni_matrix**>(array); }
  oni_point** listed(oni_polygon array) { return ended<oni_point*>(array); }
  oni_point*** listed(oni_polygons array) { return ended<oni_point**>(array); }
  oni_matrix** listed(const oni_trafos* array) { return array ? listed(*array) : nullptr; }
  char** listed(const oni_names* array) { return array ? listed(*array) : nullptr; }
  oni_matrix*** listed(const oni_trafo_lists* array) { return array ? listed(*array) : nullptr; }

 private:
  static oni_matrix counted(oni_matrix* matrix) { return *matrix; }
  static oni_point counted(oni_point* corner) { return *corner; }

  template <class Item>
  std::vector<Item>& fresh() {
    const auto made = std::make_shared<std::vector<Item>>();
    kept_.push_back(made);
    return *made;
  }
  template <class Array, class Pointer>
  Array gathered(Pointer* list) {
    auto& items = fresh<std::remove_cvref_t<decltype(*Array().items)>>();
    for (; list != nullptr && *list != nullptr; ++list) items.push_back(counted(*list));
    return {items.data(), items.size()};
  }
  template <class Pointer, class Array>
  Pointer* ended(Array array) {
    auto& items = fresh<Pointer>();
    for (std::size_t i = 0; i < array.count; ++i) items.push_back(listed(array.items[i]));
    items.push_back(nullptr);
    return items.data();
  }

  std::vector<std::shared_ptr<void>> kept_;
};

/// The entry of a closed connection is replaced by the next one at that address.
thread_local std::map<connection, callbacks> listed_callbacks;

template <auto Member, class... Fields>
void pass_on(connection from, void* data, Fields... fields) {
  [[maybe_unused]] Lists lists;
  if (const auto callback = listed_callbacks.at(from).*Member)
    callback(from, data, lists.listed(fields)...);
}

const oni_callbacks passing_on = {
    pass_on<&callbacks::rx_NTset>,    pass_on<&callbacks::rx_addPrim>,
    pass_on<&callbacks::rx_combPrim>, pass_on<&callbacks::rx_createTex>,
    pass_on<&callbacks::rx_loadTex>,  pass_on<&callbacks::rx_create>,
    pass_on<&callbacks::rx_modify>,   pass_on<&callbacks::rx_set>,
    pass_on<&callbacks::rx_destroy>,  pass_on<&callbacks::rx_createComp>,
    pass_on<&callbacks::rx_start>,    pass_on<&callbacks::rx_pause>,
    pass_on<&callbacks::rx_stop>,     pass_on<&callbacks::rx_faster>,
    pass_on<&callbacks::rx_slower>,   pass_on<&callbacks::rx_tick>};

connection with_callbacks(connection made, const callbacks& given) {
  if (made != nullptr) listed_callbacks[made] = given;
  return made;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names of the commands
connection oni_listed_makeconnect(const char* host, int port, unsigned char flags,
                                  struct callbacks callbacks) {
  return with_callbacks(oni_makeconnect(host, port, flags, &passing_on), callbacks);
}
connection oni_listed_getconnect(int port, unsigned char flags, struct callbacks callbacks) {
  return with_callbacks(oni_getconnect(port, flags, &passing_on), callbacks);
}

int oni_listed_NTset(connection c, const char** nts) { return oni_NTset(c, Lists().counted(nts)); }
int oni_listed_addPrim(connection c, const char* name, point*** corners, const char** textures) {
  Lists lists;
  return oni_addPrim(c, name, lists.counted(corners), lists.counted(textures));
}
int oni_listed_combPrim(connection c, const char* name, const char** prims,
                        transformation*** trafos) {
  Lists lists;
  return oni_combPrim(c, name, lists.counted(prims), lists.counted(trafos));
}
int oni_listed_createTex(connection c, const char* name, int height, int width,
                         const unsigned char* bytes, int type) {
  const bool has_pixels = height > 0 && width > 0 && (type == 3 || type == 4);
  return oni_createTex(c, name, height, width,
                       {bytes, has_pixels ? std::size_t(height) * width * type : 0}, type);
}
int oni_listed_create(connection c, const char* name, const char* primitive,
                      transformation** trafos, const char** nterms, transformation*** nt_trafos) {
  Lists lists;
  return oni_create(c, name, primitive, lists.counted(trafos), lists.counted(nterms),
                    lists.counted(nt_trafos));
}
int oni_listed_modify(connection c, const char* name, transformation** trafos) {
  return oni_modify(c, name, Lists().counted(trafos));
}
int oni_listed_set(connection c, const char* name, const char* primitive, transformation** trafos,
                   const char** nterms, transformation*** nt_trafos) {
  Lists lists;
  const oni_trafos own = lists.counted(trafos);
  const oni_names sites = lists.counted(nterms);
  const oni_trafo_lists places = lists.counted(nt_trafos);
  return oni_set(c, name, primitive, trafos != nullptr ? &own : nullptr,
                 nterms != nullptr ? &sites : nullptr, nt_trafos != nullptr ? &places : nullptr);
}
int oni_listed_createComp(connection c, const char* name, const char** entities) {
  return oni_createComp(c, name, Lists().counted(entities));
}
// NOLINTEND(readability-identifier-naming)

void oni_free_trafo_list(transformation** trafos) {
  for (auto** one = trafos; one != nullptr && *one != nullptr; ++one) free(*one);
  free(static_cast<void*>(trafos));
}

void oni_free_trafo_list_list(transformation*** trafos) {
  for (auto*** one = trafos; one != nullptr && *one != nullptr; ++one) oni_free_trafo_list(*one);
  free(static_cast<void*>(trafos));
}
