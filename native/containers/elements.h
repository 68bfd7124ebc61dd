// The plugin's elements. Each is told what to do by a structure, its property `settings`.
#pragma once

#include <gst/gst.h>

namespace gstnode::containers {

// containersrc: puts out one track of an input, raw or encoded, for a range of time.
GType SourceType();
// containertonemap: converts HDR and wide gamuts to BT.709.
GType ToneMapType();
// containerfilter: runs picture or sound through the filters of libavfilter that the job names.
GType FilterType();
// containersubtitleoverlay: draws bitmap subtitles.
GType SubtitleOverlayType();
// containervideoenc: encodes pictures, for the sink or as images.
GType VideoEncoderType();
// containeraudioenc: encodes sound, and tells the sink of the encoder's delay and padding.
GType AudioEncoderType();
// containersink: writes a track from each of its pads into a container.
GType SinkType();

// Adds a pad template that takes any caps.
inline void AddPadTemplate(gpointer type_class, const char* name, GstPadDirection direction,
                           GstPadPresence presence = GST_PAD_ALWAYS) {
  gst_element_class_add_pad_template(GST_ELEMENT_CLASS(type_class),
                                     gst_pad_template_new(name, direction, presence, GST_CAPS_ANY));
}

}  // namespace gstnode::containers
