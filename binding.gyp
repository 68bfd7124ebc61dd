# The package ships without this file, since npm would take it for an order to compile at each install.
{ "includes": ["gst_node.gypi"] }
