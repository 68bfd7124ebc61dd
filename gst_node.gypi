{
  "targets": [
    {
      "target_name": "gst_node",
      "sources": ["<!@(node scripts/native-config.js sources)"],
      "defines": ["<!@(node scripts/native-config.js defines)"],
      "libraries": ["<!@(node scripts/native-config.js libs)"],
      "include_dirs": [
        "native",
        "<!(node -p \"require('node-addon-api').include_dir\")",
        "<!@(node scripts/native-config.js includes)"
      ],
      "cflags_cc!": ["-fno-exceptions", "-O3"],
      "cflags_cc": ["-O2", "-fvisibility=hidden", "<!@(node scripts/native-config.js cflags)"],
      "xcode_settings": {
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
        "OTHER_CFLAGS": ["<!@(node scripts/native-config.js cflags)"]
      },
      "msvs_settings": {
        "VCCLCompilerTool": {
          "ExceptionHandling": 1,
          "AdditionalOptions": ["/permissive-", "/bigobj", "/utf-8"]
        }
      },
      "conditions": [
        ["OS=='win'", { "defines": ["NOMINMAX"], "defines!": ["_HAS_EXCEPTIONS=0"] }]
      ]
    }
  ]
}
