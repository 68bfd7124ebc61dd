// Elements with one input and one output, whose format they find out as they work.
#pragma once

#include "containers/track.h"

namespace gstnode::containers {

// The work of such an element, from its first buffer to its EOS. It runs on the streaming thread.
class Transform {
 public:
  Transform(GstElement* element, const Fields& settings) : element_(element), settings_(settings) {}
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;
  virtual ~Transform() = default;

  // The caps are the same object for as long as the format stays.
  virtual void Add(Output input) = 0;
  // Puts out what has been held back, and gives the element's `result`.
  virtual Record Finish() { return {}; }

 protected:
  // Throws if the push downstream does not return GST_FLOW_OK.
  void Push(Output output);

  GstElement* const element_;
  const Fields settings_;
};

struct TransformClass {
  const char* type_name;
  const char* description;
  std::unique_ptr<Transform> (*make)(GstElement*, const Fields&);
  void (*install_signals)(GType) = nullptr;
};

template <class Work>
std::unique_ptr<Transform> MakeTransform(GstElement* element, const Fields& settings) {
  return std::make_unique<Work>(element, settings);
}

// Its argument has to last as long as the process.
GType RegisterTransform(const TransformClass& given);

}  // namespace gstnode::containers
