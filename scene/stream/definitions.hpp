#pragma once

#include <unordered_map>

#include "scene/stream/budget.hpp"
#include "scene/stream/prefix_index.hpp"

namespace scene {

class MaterialChange;

/// Where `loadTex` may read.
struct TextureAccess {
  std::vector<std::filesystem::path> folders;
  /// Reads nothing, and keeps the path for whoever gets the scene next.
  bool defer = false;
};

/// One stream's primitives and materials, by name. Defining a name again does not change what
/// was made from its old meaning. Everything here throws oni::BadMessage or OverBudget, and
/// then changes nothing.
class Definitions {
 public:
  explicit Definitions(TextureAccess access, BudgetPtr budget = std::make_shared<Budget>())
      : access_(std::move(access)), budget_(std::move(budget)) {}

  void add(const oni::AddPrim& command);
  void add(const oni::AddMesh& command);
  void add(const oni::CombPrim& command);
  void add(const oni::CombMany& command);
  void add(const oni::CreateTex& command);
  void add(const oni::LoadTex& command);
  void add(const oni::CreateMat& command);
  /// Forgets the names that begin with `prefix`.
  void clear(std::string_view prefix);
  /// Gives every name its changed meaning, the default material and the built-in shapes too.
  void update(MaterialChange& change);

  PrimitivePtr primitive(const std::string& name) const;
  MaterialPtr material(const std::string& name);
  /// As material(), but "" is no paint at all.
  Coat coat(const std::string& name, double amount = 1);
  Batch batch(const std::string& primitive, const std::string& layout, const oni::Data& data,
              const std::optional<oni::Data>& colours) const;

  const std::unordered_map<std::string, PrimitivePtr>& primitives() const { return primitives_; }
  const std::unordered_map<std::string, MaterialPtr>& materials() const { return materials_; }
  /// The named materials and the plain colours in use, in order of name, after the default.
  std::vector<MaterialPtr> all_materials() const;
  /// The material, counted against the budget.
  MaterialPtr charged(Material material) const;

  /// Where the numbers of a batch are put, if not by Batch::allocate().
  std::function<void(Batch&)> allocate_batch;

 private:
  void define(const std::string& name, Primitive::Content content);
  void define(Material material);
  void define(const std::string& name, Image image, const std::string& origin);

  TextureAccess access_;
  BudgetPtr budget_;
  std::unordered_map<std::string, PrimitivePtr> primitives_;
  std::unordered_map<std::string, MaterialPtr> materials_;
  std::unordered_map<std::uint32_t, MaterialPtr> colours_;
  std::size_t colours_to_sweep_at_ = 1024;
  PrefixIndex<std::string> primitive_names_;
  PrefixIndex<std::string> material_names_;
  MaterialPtr default_ = default_material();
  /// The built-in shapes, once the default material has been replaced.
  std::unordered_map<std::string, PrimitivePtr> own_shapes_;
};

}  // namespace scene
