// Stands in for the `bindings` package in the bundle. The launcher has found or compiled the binding, and says where.
module.exports = () => require(process.env.SLALOM_SQLITE_BINDING);
