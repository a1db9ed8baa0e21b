// The native half of animalab.Connection. A command crosses as its name and an array of fields.
#include <jni.h>

#include <algorithm>

#include "oni/bindings/connection.hpp"

namespace {

/// A Java exception is pending, and takes its course once we return.
struct Thrown : std::exception {};

/// Fields in Java: texts and data are byte[], whole numbers long[1], matrices and points double[],
/// lists Object[], and what is absent null.
class Fields {
 public:
  explicit Fields(JNIEnv* java) : java_(java) {}

  void read(jobject from, std::string& text) {
    text.resize(length(from));
    java_->GetByteArrayRegion(jbyteArray(from), 0, jsize(text.size()),
                              reinterpret_cast<jbyte*>(text.data()));
  }
  void read(jobject from, oni::Data& data) { data = oni::Data::pack(as<std::string>(from)); }
  void read(jobject from, std::uint32_t& number) {
    jlong value = 0;
    java_->GetLongArrayRegion(jlongArray(from), 0, 1, &value);
    number = std::uint32_t(value);
  }
  void read(jobject from, oni::Matrix& matrix) {
    java_->GetDoubleArrayRegion(jdoubleArray(from), 0, std::min(length(from), 16), matrix.data());
  }
  void read(jobject from, oni::Point& point) {
    if (length(from) != 3 && length(from) != 5) throw oni::BadMessage("a point has 3 or 5 numbers");
    const auto v = as<oni::Matrix>(from);
    point = {{v[0], v[1], v[2]},
             length(from) == 5 ? std::optional(std::array{v[3], v[4]}) : std::nullopt};
  }
  static void read(jobject /*from*/, oni::Coat& /*coat*/) {}
  template <class T>
  void read(jobject from, std::optional<T>& value) {
    if (from != nullptr) read(from, value.emplace());
  }
  template <class T>
  void read(jobject from, std::vector<T>& items) {
    items.resize(length(from));
    for (std::size_t i = 0; i < items.size(); ++i) read_item(from, i, items[i]);
  }
  template <class T>
  void read_item(jobject array, std::size_t index, T& item) {
    jobject element = java_->GetObjectArrayElement(jobjectArray(array), jsize(index));
    read(element, item);
    java_->DeleteLocalRef(element);
  }
  template <class T>
  T as(jobject from) {
    T value{};
    read(from, value);
    return value;
  }

  jobject of(std::string_view text) {
    jbyteArray array = checked(java_->NewByteArray(jsize(text.size())));
    java_->SetByteArrayRegion(array, 0, jsize(text.size()),
                              reinterpret_cast<const jbyte*>(text.data()));
    return array;
  }
  jobject of(const oni::Data& data) {
    return of(std::string_view(data.unpack<char>().data(), data.size()));
  }
  jobject of(std::uint32_t number) {
    jlongArray array = checked(java_->NewLongArray(1));
    const jlong value = number;
    java_->SetLongArrayRegion(array, 0, 1, &value);
    return array;
  }
  jobject of(const oni::Matrix& numbers, jsize count = 16) {
    jdoubleArray array = checked(java_->NewDoubleArray(count));
    java_->SetDoubleArrayRegion(array, 0, count, numbers.data());
    return array;
  }
  jobject of(const oni::Point& p) {
    const auto [s, t] = p.texture.value_or(std::array{0.0, 0.0});
    return of(oni::Matrix{p.position[0], p.position[1], p.position[2], s, t}, p.texture ? 5 : 3);
  }
  static jobject of(const oni::Coat& /*coat*/) { return nullptr; }
  template <class T>
  jobject of(const std::optional<T>& value) {
    return value ? of(*value) : nullptr;
  }
  template <class T>
  jobject of(const std::vector<T>& items) {
    jobjectArray array = list(items.size());
    for (std::size_t i = 0; i < items.size(); ++i) put(array, i, items[i]);
    return array;
  }
  template <class... Items>
  jobject all_of(const Items&... items) {
    jobjectArray array = list(sizeof...(items));
    std::size_t index = 0;
    (put(array, index++, items), ...);
    return array;
  }

 private:
  jsize length(jobject array) {
    if (array == nullptr) throw oni::BadMessage("a parameter is null");
    return java_->GetArrayLength(jarray(array));
  }
  template <class T>
  static T checked(T made) {
    return made != nullptr ? made : throw Thrown();
  }
  jobjectArray list(std::size_t size) {
    jclass type = java_->FindClass("java/lang/Object");
    jobjectArray array = checked(java_->NewObjectArray(jsize(size), type, nullptr));
    java_->DeleteLocalRef(type);
    return array;
  }
  template <class T>
  void put(jobjectArray array, std::size_t index, const T& item) {
    jobject element = of(item);
    java_->SetObjectArrayElement(array, jsize(index), element);
    java_->DeleteLocalRef(element);
  }

  JNIEnv* java_;
};

/// The commands that have a method of their own. The others cross as text.
using Typed =
    std::tuple<oni::NtSet, oni::AddPrim, oni::CombPrim, oni::CreateTex, oni::LoadTex, oni::Create,
               oni::Modify, oni::Set, oni::Destroy, oni::CreateComp, oni::Start, oni::Pause,
               oni::Stop, oni::Faster, oni::Slower, oni::Tick, oni::CreateMany, oni::Paint>;

template <class Use>
void with_type(std::string_view name, Use use) {
  std::apply([&](auto&&... typed) { ((typed.wire_name == name ? use(typed) : void()), ...); },
             Typed());
}

oni_connection* at(jlong handle) {
  return reinterpret_cast<oni_connection*>(handle);  // NOLINT(performance-no-int-to-ptr): JNI's way
}

template <class Job>
void guarded(JNIEnv* java, Job job) {
  try {
    job();
  } catch (const Thrown&) {  // NOLINT(bugprone-empty-catch): Java has it already.
  } catch (const std::exception& error) {
    const int grade = oni_connection::grade_of(error);
    jclass type = java->FindClass("animalab/OniException");
    java->Throw(jthrowable(java->NewObject(type, java->GetMethodID(type, "<init>", "(I[B)V"), grade,
                                           Fields(java).of(std::string_view(error.what())))));
  }
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): JNI's names
extern "C" {

JNIEXPORT jlong Java_animalab_Connection_open(JNIEnv* java, jclass /*type*/, jobject options,
                                              jint port) {
  jlong handle = 0;
  guarded(java, [&] {
    auto made = std::make_unique<oni_connection>(ONI_BUFFERED, nullptr);
    options != nullptr ? made->open(Fields(java).as<oni::Names>(options)) : made->accept(port);
    handle = reinterpret_cast<jlong>(made.release());
  });
  return handle;
}

JNIEXPORT void Java_animalab_Connection_write(JNIEnv* java, jclass /*type*/, jlong handle,
                                              jobject message) {
  guarded(java, [&] {
    Fields fields(java);
    std::string name;
    fields.read_item(message, 0, name);
    std::optional<oni::Command> command;
    with_type(name, [&](auto& typed) {
      [[maybe_unused]] std::size_t index = 1;
      std::apply([&](auto&... field) { (fields.read_item(message, index++, field), ...); },
                 typed.fields());
      command = std::move(typed);
    });
    if (!command) fields.read_item(message, 1, name);
    at(handle)->send(command ? *command : oni::decode(name));
  });
}

JNIEXPORT jobject Java_animalab_Connection_read(JNIEnv* java, jclass /*type*/, jlongArray handles,
                                                jint milliseconds) {
  jobject message = nullptr;
  guarded(java, [&] {
    std::vector<jlong> given(java->GetArrayLength(handles));
    java->GetLongArrayRegion(handles, 0, jsize(given.size()), given.data());
    std::vector<oni_connection*> from(given.size());
    std::ranges::transform(given, from.begin(), at);
    const auto point_out = [&](oni_connection* one) {
      const auto handle = reinterpret_cast<jlong>(one);
      java->SetLongArrayRegion(handles, 0, 1, &handle);
    };
    const auto take = [&](oni_connection& source, const oni::Command& command) {
      point_out(&source);
      Fields fields(java);
      with_type(oni::name_of(command), [&]<class T>(const T&) {
        message =
            std::apply([&](const auto&... field) { return fields.all_of(T::wire_name, field...); },
                       std::get<T>(command).fields());
      });
      if (message == nullptr)
        message = fields.all_of(std::string_view("text"), oni::to_text(command));
    };
    try {
      oni_connection::receive(from, 1, milliseconds, take);
    } catch (const oni_connection::Failure&) {
      const auto ended = std::ranges::find_if(from, &oni_connection::has_ended);
      if (ended != from.end()) point_out(*ended);
      throw;
    }
  });
  return message;
}

JNIEXPORT void Java_animalab_Connection_finish(JNIEnv* java, jclass /*type*/, jlong handle) {
  guarded(java, [&] { std::unique_ptr<oni_connection>(at(handle))->finish(); });
}
}
// NOLINTEND(readability-identifier-naming)
