# A command a line, run once by each release: a stored file of every kernel and kind.
for k in subtree subset partial subpath elastic; do treekern train classes.txt --kernel $k -o $k.model; done
for k in subtree subset partial subpath elastic; do treekern train values.txt --kernel $k --regression -o $k-regression.model; done
treekern train classes.txt --decay 0.7 --decay-by size --leaf-weight 0.5 --unordered --no-normalize -o subtree-options.model
treekern train classes.txt --kernel partial --decay 0.6 --mu 0.8 --max-children 2 --max-pairs 9999 -o partial-options.model
treekern train classes.txt --weights discriminance -o discriminance.model
treekern train classes.txt --kernel subset --online --strip-tags --lowercase -o online.model
treekern train words.conllu --shape lct --form --xpos -o conllu.model
treekern automaton build classes.txt -o list.rwta
treekern automaton build classes.txt --unordered --drop-words -o unordered.rwta
treekern automaton build page.xml --xml-attributes --xml-text -o xml.rwta
treekern automaton build views.klp --view b --ignore-labels -o view.rwta
treekern automaton product classes.txt classes.txt -o product.rwta
python -c 'import treekern; treekern.Automaton(["f(a,b)", "f(a,b)", "a"]).save("language.rwta")'
