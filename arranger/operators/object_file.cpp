#include <fmt/core.h>

#include "arranger/operators/operators.hpp"
#include "arranger/operators/picture_file.hpp"
#include "arranger/operators/wishes.hpp"
#include "scene/formats/output.hpp"

namespace arranger {
namespace {

std::vector<Key> export_keys() {
  using Type = Key::Type;
  return {
      {"MaxSize", Type::number, "2000", "Refuses an export of more megabytes", 0, 1e12},
      {"Scale", Type::number, "1", "Multiplies all lengths of an export", 1e-9, 1e9},
      {"Size", Type::number, "", "Scales its longest side to this, in place of Scale", 1e-9, 1e9},
      {.name = "Up",
       .type = Type::choice,
       .help = "The axis that points up in it",
       .choices = {"y", "z"}},
      {"Solid", Type::flag, "false", "Joins the parts into closed surfaces, for printing"},
      {"Thickness", Type::number, "", "The least thickness of a solid's rods and sheets", 1e-9,
       1e9},
      {"Resolution", Type::integer, "", "The cells along a solid's longest side", 16, 10000},
      {"Normals", Type::flag, "true", "Whether an export has normals"},
      {.name = "Nodes",
       .type = Type::choice,
       .help = "The structure of glTF",
       .choices = {"merged", "parts", "instanced"}},
      {.name = "Vrml",
       .type = Type::choice,
       .fallback = "97",
       .help = "The kind of VRML",
       .choices = {"97", "1", "cinema4d"}}};
}

scene::ExportOptions export_options(const Values& values) {
  const bool cinema4d = values.text("Vrml") == "cinema4d";
  scene::ExportOptions options{.scale = values.number("Scale"),
                               .without_normals = !values.flag("Normals"),
                               .vrml = cinema4d ? "1" : values.text("Vrml"),
                               .cinema4d = cinema4d,
                               .max_megabytes = values.number("MaxSize"),
                               .nodes = values.text("Nodes"),
                               .up = values.text("Up"),
                               .solid = values.flag("Solid")};
  if (values.has("Size")) options.size = values.number("Size");
  if (values.has("Thickness")) options.thickness = values.number("Thickness");
  if (values.has("Resolution")) options.resolution = values.integer("Resolution");
  return options;
}

class ObjectFile : public Operator {
 public:
  explicit ObjectFile(Context& context)
      : context_(context),
        path_(context.folder() / context.values().text("File")),
        picture_(PictureFile::writes(path_) ? std::make_unique<PictureFile>(context, path_)
                                            : nullptr),
        output_(picture_ ? picture_->recording() : path_,
                picture_ ? scene::ExportOptions() : export_options(context.values()),
                [&context](const std::string& text) { context.log(text); }) {
    output_.write(oni::Hello{oni::protocol_version, context.stream_name(0)});
    oni::Names wishes = look_wishes(context.values(), context.folder());
    std::erase_if(wishes,
                  [](const std::string& wish) { return grammars::extension_of(wish) == ".hdr"; });
    view_.set_own_wishes(wishes);
  }

  void work() override {
    if (recorded_) return picture_->start();
    while (context_.peek(0) != nullptr) {
      Message message = context_.take(0);
      if (oni::is_end(message.command) || oni::is<oni::Rest>(message.command)) return finish();
      has_entities_ = has_entities_ || oni::is<oni::Create, oni::CreateMany>(message.command);
      if (oni::is<oni::Report>(message.command)) {
        heard_of_fault_ = true;
        continue;
      }
      try {
        view_.pass(std::move(message), [&](oni::Command&& command) { output_.write(command); });
      } catch (const oni::BadMessage& error) {
        context_.log(fmt::format("warning: skipped a message: {}", error.what()));
      }
    }
  }

 private:
  void finish() {
    if (heard_of_fault_ && !has_entities_) {
      return context_.fail(
          fmt::format("nothing arrived, so {} is left as it was", context_.values().text("File")));
    }
    view_.flush([&](oni::Command&& command) { output_.write(command); });
    output_.finish();
    if (!picture_) return context_.finish();
    recorded_ = true;
    picture_->start();
  }

  Context& context_;
  std::filesystem::path path_;
  std::unique_ptr<PictureFile> picture_;
  scene::SceneOutput output_;
  ViewMerger view_;
  bool recorded_ = false;
  bool has_entities_ = false;
  bool heard_of_fault_ = false;
};

}  // namespace

void add_object_file(Catalogue& catalogue) {
  std::vector<Key> keys = {{.name = "File",
                            .type = Key::Type::output_file,
                            .help = "The extension picks the format",
                            .required = true}};
  std::ranges::copy(export_keys(), std::back_inserter(keys));
  std::ranges::copy(PictureFile::keys(), std::back_inserter(keys));
  for (Key key : look_keys()) {
    key.live = false;
    keys.push_back(std::move(key));
  }
  catalogue.add({"ObjectFile", Role::consumer,
                 "Records its stream, or exports or renders the scene that it ends with", keys,
                 make<ObjectFile>});
}

}  // namespace arranger
