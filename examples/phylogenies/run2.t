#NEXUS
[Made-up trees, laid out as MrBayes writes them.]
begin trees;
   translate
      1 Bubo_bubo,
      2 Strix_aluco,
      3 Asio_otus,
      4 Athene_noctua,
      5 Otus_scops,
      6 Tyto_alba;
   tree gen.0 = [&U] (6,(5,4),(3,(2,1)));
   tree gen.500 = [&U] ((1,3),2,((4,5),6));
end;
