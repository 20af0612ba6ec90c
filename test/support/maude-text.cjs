// Lets Jest import a Maude file as its text, as the build does.
module.exports = { process: (text) => ({ code: `module.exports = ${JSON.stringify(text)};` }) };
