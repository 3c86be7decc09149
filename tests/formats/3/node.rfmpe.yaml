watch: [node.c, node.ini, {files: node.regs, all: true}]
