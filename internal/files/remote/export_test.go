package remote

// Transport lets a test name a proxy. The environment cannot, as Go sends nothing for a loopback server to a proxy.
var Transport = transport
