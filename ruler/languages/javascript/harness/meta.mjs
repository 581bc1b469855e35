// Only a module can ask node where an `import` leads.
export default import.meta;
