// Failures, which are exceptions inside the plugin and error messages on the bus outside it.
#pragma once

#include <gst/gst.h>

#include <stdexcept>
#include <string>

namespace gstnode::containers {

// Its text is a clause that can follow "Cannot read a.mp4: " or "Cannot write b.mp4: ".
struct Error : std::runtime_error {
  Error(GstStreamError code, const std::string& text) : Error(GST_STREAM_ERROR, code, text) {}
  Error(GstResourceError code, const std::string& text) : Error(GST_RESOURCE_ERROR, code, text) {}
  Error(GstCoreError code, const std::string& text) : Error(GST_CORE_ERROR, code, text) {}
  Error(GQuark domain, gint code, const std::string& text)
      : std::runtime_error(text), domain(domain), code(code) {}

  GQuark domain;
  gint code;
};

// The input is past one of the limits in the element's settings. Jobs give this the code `limit`.
inline Error PastLimit(const std::string& text) {
  return {GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS, text};
}

// Thrown when the element is being stopped, or has posted an error already.
struct Stopped : std::exception {};

// Runs an element's work, and turns what it throws into an error message and a flow result.
template <class Work>
GstFlowReturn Guarded(GstElement* element, const Work& work) {
  const auto post = [element](const Error& error) {
    gst_element_message_full(element, GST_MESSAGE_ERROR, error.domain, error.code,
                             g_utf8_make_valid(error.what(), -1), nullptr, __FILE__, "", __LINE__);
    // Upstream then stops with no error message of its own.
    return GST_FLOW_FLUSHING;
  };
  try {
    return work();
  } catch (const Stopped&) {
    return GST_FLOW_FLUSHING;
  } catch (const Error& error) {
    return post(error);
  } catch (const std::exception& error) {
    return post({GST_CORE_ERROR_FAILED, error.what()});
  }
}

// Collects what FFmpeg logs on this thread, since its error codes say little. All of FFmpeg's log
// goes to GStreamer's, under `containers`, and none to the terminal.
class Complaints {
 public:
  Complaints();
  Complaints(const Complaints&) = delete;
  Complaints& operator=(const Complaints&) = delete;
  ~Complaints();

  bool Mention(const char* words) const { return all_.find(words) != std::string::npos; }
  // What follows these words in a warning, or an empty text.
  std::string WordAfter(const std::string& words) const;
  // FFmpeg's last logged error or, if there was none, the message for the error code.
  std::string Reason(int code) const;

 private:
  static void Log(void* context, int level, const char* format, va_list arguments);

  Complaints* outer_;
  std::string all_;
  std::string warnings_;
  std::string last_;
};

// The message for one of FFmpeg's error codes.
std::string WordsFor(int code);

// Returns `result`, or throws if it is one of FFmpeg's error codes.
inline int Checked(int result) {
  if (result < 0) throw Error(GST_CORE_ERROR_FAILED, WordsFor(result));
  return result;
}

}  // namespace gstnode::containers
