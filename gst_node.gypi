{
  "variables": {
    # The name of the plugin on libavformat, which is empty where FFmpeg's headers are missing.
    "containers": "<!(node scripts/native-config.js containers name)"
  },
  "target_defaults": {
    "include_dirs": ["native"],
    "cflags_cc!": ["-fno-exceptions", "-O3"],
    "cflags_cc": ["-O2", "-fvisibility=hidden"],
    "xcode_settings": {
      "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
      "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
      "MACOSX_DEPLOYMENT_TARGET": "11.0"
    },
    "msvs_settings": {
      "VCCLCompilerTool": {
        "ExceptionHandling": 1,
        "AdditionalOptions": ["/permissive-", "/bigobj", "/utf-8"]
      }
    },
    "conditions": [["OS=='win'", { "defines": ["NOMINMAX"], "defines!": ["_HAS_EXCEPTIONS=0"] }]]
  },
  "targets": [
    {
      "target_name": "gst_node",
      "sources": ["<!@(node scripts/native-config.js sources)"],
      "defines": ["<!@(node scripts/native-config.js defines)"],
      "libraries": ["<!@(node scripts/native-config.js libs)"],
      "include_dirs": [
        "<!(node -p \"require('node-addon-api').include_dir\")",
        "<!@(node scripts/native-config.js includes)"
      ],
      "cflags_cc": ["<!@(node scripts/native-config.js cflags)"],
      "xcode_settings": { "OTHER_CFLAGS": ["<!@(node scripts/native-config.js cflags)"] }
    }
  ],
  "conditions": [
    [
      "containers!=''",
      {
        "targets": [
          {
            "target_name": "containers",
            "product_name": "<(containers)",
            "win_delay_load_hook": "false",
            "sources": ["<!@(node scripts/native-config.js containers sources)"],
            "libraries": ["<!@(node scripts/native-config.js containers libs)"],
            "include_dirs": ["<!@(node scripts/native-config.js containers includes)"],
            "cflags_cc": ["<!@(node scripts/native-config.js containers cflags)"],
            "xcode_settings": {
              "OTHER_CFLAGS": ["<!@(node scripts/native-config.js containers cflags)"]
            },
            # node-gyp names every module .node at this late stage, and it would be taken for the addon.
            "target_conditions": [
              ["OS=='win'", { "product_extension": "dll" }, { "product_extension": "so" }]
            ]
          }
        ]
      }
    ]
  ]
}
